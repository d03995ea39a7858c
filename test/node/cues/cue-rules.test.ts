import { BeatGrid } from 'beatlock';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sheetOf } from '../../support/simulation.js';

const marks = (cue, to, layout, from = -1e5) => [...sheetOf([cue], layout).between(from, to)];
const positions = (...args) => marks(...args).map(({ position }) => +position.toFixed(3));
const on = (options) => ({ grid: BeatGrid.constant({ tempo: 120, ...options }) });

test('repeats count from start to start, and stop at repeatUntil', () => {
  const cue = { at: 100, interval: '1/16', duration: 1200, repeatEvery: 1600, repeatUntil: 3800 };
  const run = (start, length) =>
    Array.from({ length }, (_, index) => [index, expect.closeTo(start + (index * 625) / 6)]);
  expect(marks(cue, 1e5, on({ tempo: 144 })).map(({ index, position }) => [index, position])).toEqual([
    ...run(100, 12),
    ...run(1700, 12),
    ...run(3300, 5),
  ]);
});

test('a repeat ends the one before it, and the end of a duration is excluded', () => {
  expect(positions({ at: 0, interval: 300, repeatEvery: 700 }, 1500)).toEqual([0, 300, 600, 700, 1000, 1300, 1400]);
  expect(positions({ at: 'bar 2', interval: '1/12', duration: '1/4' }, 1e5)).toEqual([2000, 2166.667, 2333.333]);
  expect(positions({ at: 0, interval: '1/4', duration: 1, repeatEvery: '4/4', repeatUntil: 'bar 3' }, 1e5)).toEqual([
    0, 2000,
  ]);
});

test('the main cue starts at the first beat, and its note lengths are laid from bar 1', () => {
  const layout = on({ firstBeat: 100, pickup: 1 });
  expect(positions({}, 700, layout)).toEqual([100, 350, 600]);
  expect(positions({ interval: '1/4' }, 1200, layout)).toEqual([100, 600, 1100]);
  expect(marks({ interval: '4/4' }, 3000, layout)).toMatchObject([
    { position: 600, index: 0 },
    { position: 2600, index: 1 },
  ]);
  expect(positions({ interval: '7/8' }, 4000, on({ signature: '7/8' }))).toEqual([0, 1750, 3500]);
});

test('a keyed cue starts exactly at its key unless it snaps, and inherits the interval', () => {
  expect(positions({ at: 130 }, 1000, { interval: { beats: 1 } })).toEqual([130, 630]);
  expect(positions({ at: 130, interval: '1/8', snap: true }, 600)).toEqual([250, 500]);
  expect(positions({ at: 250, interval: '1/8', snap: true }, 600)).toEqual([250, 500]);
  expect(positions({ at: 130, interval: 100, snap: true }, 650)).toEqual([500, 600]);
});

test('note lengths follow the grid, unless the cue has its own tempo', () => {
  const grid = BeatGrid.fromChanges([
    { beat: 0, tempo: 120 },
    { beat: 2, tempo: 60, stop: 200 },
  ]);
  expect(positions({ interval: '1/4' }, 3300, { grid })).toEqual([0, 500, 1000, 2200, 3200]);
  expect(positions({ at: 1100, interval: '1/4' }, 3000, { grid })).toEqual([1100, 2200]);
  expect(positions({ at: 0, interval: '1/4', tempo: 100, duration: '4/4' }, 9000, { grid })).toEqual([
    0, 600, 1200, 1800,
  ]);
});

test('swing makes the off-beats up to a triplet late', () => {
  expect(positions({ interval: '1/8', swing: 1 }, 1000)).toEqual([0, 333.333, 500, 833.333]);
  expect(positions({ at: 0, interval: 300, swing: 0.5 }, 700)).toEqual([0, 350, 600]);
  expect(positions({ interval: '1/8', swing: 1 }, 600, on({ pickup: 0.5 }))).toEqual([83.333, 250, 583.333]);
});

test('delay moves every tick, but none to repeatUntil or beyond', () => {
  expect(positions({ at: 0, repeatUntil: 530 }, 9000, { delay: 30 })).toEqual([30, 280]);
});

test('with no grid, only cues in milliseconds or with their own tempo tick', () => {
  const layout = { grid: null };
  expect(positions({ interval: '1/4' }, 900, layout)).toEqual([]);
  expect(positions({ at: 'bar 1' }, 900, layout)).toEqual([]);
  expect(positions({ interval: 400 }, 900, layout)).toEqual([0, 400, 800]);
  expect(positions({ at: 0, interval: '1/4', tempo: 120 }, 900, layout)).toEqual([0, 500]);
});

test('ticks and their indices depend on position alone, however the song is cut into reads', () => {
  const timing = fc.oneof(fc.integer({ min: 40, max: 900 }), fc.constantFrom('1/4', '1/12', '3/16', '4/4'));
  const fields = { at: fc.nat(4000), interval: timing, duration: timing, repeatEvery: timing, snap: fc.boolean() };
  const cue = fc.record({ ...fields, swing: fc.constantFrom(0, 0.5, 1) }, { requiredKeys: [] });
  const grid = BeatGrid.fromChanges(
    [
      { beat: 0, tempo: 131 },
      { beat: 5, tempo: 90, stop: 130 },
    ],
    { pickup: 1 },
  );
  const property = fc.property(fc.array(cue, { minLength: 1 }), fc.array(fc.nat(8000)), (cues, cuts) => {
    const sheet = sheetOf(cues, { grid });
    const whole = [...sheet.between(0, 8000)];
    const edges = [0, ...cuts.sort((a, b) => a - b), 8000];
    const read = (i) => [...sheet.between(edges[i], edges[i + 1])];
    const indices = [...edges.keys()].slice(0, -1);
    expect(indices.flatMap(read)).toEqual(whole);
    expect(indices.reverse().map(read).reverse().flat()).toEqual(whole);
    expect(whole.every(({ position }, i) => !i || position > whole[i - 1].position - 1e-6)).toBe(true);
    expect(whole).toHaveLength(cues.flatMap((one) => marks(one, 8000, { grid }, 0)).length);
  });
  fc.assert(property, { seed: 4 });
});

test('a tick costs the same number of grid look-ups among 10 cues as among 10,000', () => {
  const lookUps = (count) => {
    const grid = BeatGrid.constant({ tempo: 120 });
    const cues = Array.from({ length: count }, (_, i) => ({ at: i * 1000, interval: '1/8', duration: 1000 }));
    const sheet = sheetOf(cues, { grid });
    let calls = 0;
    grid.positionOf = (beat) => ++calls && beat * 500;
    for (let from = 0; from < 5000; from += 100) Array.from(sheet.between(from, from + 100));
    return calls;
  };
  expect(lookUps(10)).toBeGreaterThan(0);
  expect(lookUps(10_000)).toBe(lookUps(10));
});
