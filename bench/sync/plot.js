// Draws the errors of beatlock's callbacks beside Tone's, as SVG.

const [WIDTH, MARGIN, TOP] = [560, 24, 44];
/** The height of one scenario's panel, and of the tallest bar in it. */
const [PANEL, TALLEST] = [104, 34];
/** Errors are counted in bins this wide, up to this far either way, in ms. The outer bins take all that lie beyond. */
const [BIN_MS, REACH_MS] = [0.5, 20];
const COLOURS = { beatlock: '#0b7a75', Tone: '#c2570c' };

const xOf = (ms) => (WIDTH / 2 + (ms / REACH_MS) * (WIDTH / 2 - MARGIN)).toFixed(1);

/** A histogram that stands on `y`, scaled to its own fullest bin. */
function histogram(errors, y, colour) {
  const counts = new Map();
  for (const error of errors) {
    const centre = BIN_MS * Math.round(Math.max(-REACH_MS, Math.min(REACH_MS, error)) / BIN_MS);
    counts.set(centre, (counts.get(centre) ?? 0) + 1);
  }
  const fullest = Math.max(...counts.values());
  const bars = [...counts].map(([ms, count]) => `M${xOf(ms)} ${y}v-${Math.ceil((TALLEST * count) / fullest)}`);
  return `<path d="${bars.join('')}" stroke="${colour}" stroke-width="5"/>`;
}

function panel([title, errorsOf], index) {
  const top = TOP + index * PANEL;
  const rows = Object.entries(COLOURS).flatMap(([name, colour], row) => {
    const y = top + 8 + (row + 1) * (TALLEST + 4);
    return [
      histogram(errorsOf[name], y, colour),
      `<path d="M${MARGIN} ${y}H${WIDTH - MARGIN}" stroke="#bbb"/>`,
      `<text x="${MARGIN}" y="${y - 6}" fill="${colour}">${name}</text>`,
    ];
  });
  return [`<text x="${MARGIN}" y="${top + 8}" font-weight="700">${title}</text>`, ...rows];
}

/** `scenarios` maps each title to the errors of `beatlock` and of `Tone`, in ms. */
export function plotErrors(scenarios) {
  const bottom = TOP + scenarios.size * PANEL - 12;
  const height = bottom + 52;
  const ticks = [-1, -0.5, 0, 0.5, 1].flatMap((share) => [
    `<path d="M${xOf(share * REACH_MS)} ${bottom - 8}v8" stroke="#777"/>`,
    `<text x="${xOf(share * REACH_MS)}" y="${bottom + 16}" text-anchor="middle">${share * REACH_MS}</text>`,
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="15" fill="#1d1d22">`,
    '<title>How far callbacks are from their clicks</title>',
    `<rect width="${WIDTH}" height="${height}" rx="12" fill="#f6f6f7"/>`,
    `<text x="${WIDTH / 2}" y="22" text-anchor="middle">The click is heard</text>`,
    `<path d="M${WIDTH / 2} 28V${bottom}" stroke="#777" stroke-dasharray="3"/>`,
    ...[...scenarios].flatMap(panel),
    ...ticks,
    `<text x="${WIDTH / 2}" y="${bottom + 38}" text-anchor="middle">ms by which the callback is late</text>`,
    '</svg>\n',
  ].join('\n');
}
