import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Timeline } from '../../../src/playback/timeline.js';
import { PartialTimeline } from '../../../src/progressive/partial-timeline.js';

const DURATION = 3000;
const place = fc.integer({ min: 0, max: 29 }).map((tenth) => 100 * tenth);
const order = fc.record(
  {
    position: place,
    rate: fc.constantFrom(0.7, 1, 2),
    repeat: fc.boolean(),
    end: place,
    loop: fc.tuple(place, place, fc.constantFrom(1, 2, Infinity)).map(([a, b, wraps]) => ({
      from: Math.min(a, b),
      to: Math.max(a, b) + 100,
      wraps,
    })),
    jump: place.map((to) => ({ to, lineFrom: (position) => Math.ceil((position - 1e-6) / 1000) * 1000 })),
  },
  { requiredKeys: [] },
);
/** Each is the seconds until the edge moves, and the ms by which it does. */
const deliveries = fc.array(
  fc.tuple(
    fc.integer({ min: 1, max: 90 }).map((n) => n / 97),
    fc.integer({ min: 1, max: 700 }),
  ),
  { maxLength: 4 },
);

/** The lines of 100 ms that a playhead passes between two audio times, and its arrivals. */
function heard(playhead, start, end, edge = Infinity) {
  const items = [];
  for (const span of playhead.spans(start)) {
    if (span.audioTime >= end) break;
    if (span.arrival && span.audioTime >= start) items.push(span.arrival);
    const [run] = span.rate ? playhead.runs(Math.max(start, span.audioTime), Math.min(end, span.end)) : [];
    if (!run) continue;
    if (run.to > edge + 1e-6) items.push('beyond the edge');
    for (let line = Math.ceil((run.from - 1e-6) / 100); 100 * line < run.to - 1e-6; line++) items.push(line + 0);
  }
  return items;
}

test('however the audio arrives, the same things are heard in the same order, and none before it has come', () => {
  fc.assert(
    fc.property(order, deliveries, (change, steps) => {
      const [plain, edged] = [new Timeline(DURATION), new PartialTimeline()];
      edged.edge = 150;
      for (const timeline of [plain, edged]) timeline.apply({ ...change, playing: true }, 0);
      const items = [];
      let now = 0;
      for (const [wait, more] of [...steps, [0.511, Infinity]]) {
        items.push(...heard(edged.playhead, now, now + wait, edged.edge));
        now += wait;
        if (items.includes('end')) break;
        edged.edge += more;
        if (more === Infinity) edged.duration = DURATION;
        edged.apply({}, now);
      }
      if (!items.includes('end')) items.push(...heard(edged.playhead, now, now + 20));
      expect(items.slice(0, 60)).toEqual(heard(plain.playhead, 0, 20).slice(0, 60));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
