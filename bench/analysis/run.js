// npm run bench:analysis -- DIR [--skip TRACKER] [--no-wasm] [--no-workers]
// Prints the accuracy and the time of each tracker on the same decoded audio, in one run of Chromium.
import { cpus, loadavg } from 'node:os';
import { parse } from 'node:path';
import { parseArgs } from 'node:util';
import { findSets, runTrackers, scoreDetails, scoreSet } from './corpus.js';

const TRACKERS = ['beatlock', 'beatlock with details', 'web-audio-beat-detector', 'music-tempo'];
const CONFIDENCES = [0, 0.5, 0.7, 0.9, 1.001];

const sum = (values) => values.reduce((a, b) => a + b, 0);
const round = (value, digits) => Number(value.toFixed(digits));

function timing(results, own) {
  const ms = sum(results.map((result) => result.ms));
  return {
    'ms per 4 min': Math.round((240 * ms) / sum(results.map(({ seconds }) => seconds))),
    'x beatlock': round(ms / sum(own.map((result) => result.ms)), 2),
    'longest stall, ms': Math.round(Math.max(...results.map(({ stall }) => stall))),
    failed: results.filter(({ error }) => error).length,
  };
}

/** How often each range of confidence is right, which is when 80% of the beats are, at some metrical level. */
function calibration(tracks) {
  return CONFIDENCES.slice(1).map((to, i) => {
    const within = tracks.filter(({ confidence }) => confidence >= CONFIDENCES[i] && confidence < to);
    const share = (test) => round(within.filter(test).length / (within.length || 1), 2);
    return {
      confidence: `${CONFIDENCES[i]} to ${Math.min(1, to)}`,
      tracks: within.length,
      'beats right': share(({ AMLt }) => AMLt >= 0.8),
      'tempo right, any level': share(({ acc2 }) => acc2),
      'tempo right': share(({ acc1 }) => acc1),
    };
  });
}

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { skip: { type: 'string', multiple: true, default: [] }, 'no-wasm': flag, 'no-workers': flag },
});
const sets = findSets(positionals[0]);
const names = TRACKERS.filter((name) => name === 'beatlock' || !values.skip.includes(name));
const { results, browser } = await runTrackers(sets, names, {
  wasm: !values['no-wasm'],
  workers: !values['no-workers'],
});
console.log(
  `${browser}, ${cpus().length} cores of ${cpus()[0].model}, load ${loadavg()[1].toFixed(1)}. Times leave out decoding.`,
);
const tracks = [];
for (const [i, set] of sets.entries()) {
  const table = {};
  for (const name of names) {
    const scores = scoreSet(set, results[i][name]);
    const { tracks: _, CMLt: __, ...means } = scores?.means ?? {};
    table[name] = { ...means, ...timing(results[i][name], results[i].beatlock) };
    if (name !== 'beatlock' || !scores) continue;
    tracks.push(...results[i][name].map((result) => ({ ...result, ...scores.each.get(parse(result.file).name) })));
  }
  console.log(`\n${set.name}: ${set.files.length} files`);
  console.table(table);
  const details = results[i]['beatlock with details'];
  if (details) console.log('Hits and sections:', scoreDetails(set, details) ?? 'no labels');
}
if (tracks.length) console.table(calibration(tracks));
else console.log('Accuracy needs a .beats file beside each track, and a score.mjs in or above their folder.');
