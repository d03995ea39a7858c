import { expect, test } from 'vitest';
import { next, signal, watched } from '../support/browser.js';
import { clickWav } from '../support/signals.js';

const song = () => clickWav({ ms: 20_000, every: 60_000 / 127.3, first: 310 });

test("'auto' finds the tempo and the first beat, with progress, and cues wait for it", async () => {
  const progress = [];
  const { sync, ticks, hear } = watched(song(), { tempo: 'auto', interval: '1/4' }, true);
  sync.on('progress', (...args) => progress.push(args));
  expect([sync.grid, sync.now().tempo]).toEqual([null, 0]);
  await hear(1);
  expect(sync.grid).toBe(sync.analysis.grid);
  expect([sync.grid.tempo, ticks[0].position]).toEqual([expect.closeTo(127.3, 1), expect.closeTo(310, -1)]);
  expect([progress.length > 1, progress.at(-1)]).toEqual([true, [1, 'analysis']]);
  expect(progress.every(([fraction], i) => !i || fraction > progress[i - 1][0])).toBe(true);
});

test('a tempo range, a first beat and a signature steer or override it', async () => {
  const { sync } = watched(song(), { tempo: 'auto', minTempo: 50, maxTempo: 80, firstBeat: 781, signature: '6/8' });
  await sync.ready;
  expect(sync.grid).toMatchObject({ tempo: expect.closeTo(63.65, 1), firstBeat: 781, signature: '6/8', pickup: 0 });
});

test('with no pulse, error says so and the track plays, with note lengths silent until a grid is set', async () => {
  const plain = [];
  const settings = { tempo: 'auto', interval: '1/16', 0: { interval: 100, onBeat: () => plain.push(0) } };
  const { sync, ticks, errors, hear } = watched(
    signal(30_000, () => 0),
    settings,
    true,
  );
  await next(sync, 'play');
  await expect.poll(() => plain.length).toBeGreaterThan(3);
  expect([errors.map(({ message }) => message), ticks, sync.analysis.tempo]).toEqual([
    [expect.stringMatching(/^No pulse/)],
    [],
    null,
  ]);
  expect(() => sync.seek('bar 2')).toThrow('without a grid');
  sync.grid = { version: 1, firstBeat: 0, changes: [{ beat: 0, tempo: 120 }] };
  await hear(1);
  expect(ticks[0].position).toBeGreaterThan(300);
});
