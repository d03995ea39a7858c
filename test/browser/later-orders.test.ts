import { AudioSync, BeatGrid } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { describe, expect, test } from 'vitest';
import { next, runningContext, sleep, urlOf, watched } from '../support/browser.js';
import { clickWav } from '../support/signals.js';

const song = () => urlOf(clickWav({ ms: 20_000, every: 100, sampleRate: 8000 }));
const counted = (ticks) => ticks.map(({ index }) => index);
const upTo = (length) => Array.from({ length }, (_, i) => i);

describe.each([
  ['a decoded song', AudioSync, {}],
  ['a stream', AudioSync, { stream: true }],
  ['a deck', Deck, {}],
])('on %s', (_name, Kind, settings) => {
  test.each(['play', 'playAt'])('%s() takes the place of a start that waits', async (method) => {
    const context = await runningContext();
    const { sync, ticks, hear } = watched(song(), settings, false, Kind);
    await sync.ready;
    const far = context.currentTime + 100;
    sync.playAt(far);
    if (method === 'play') sync.play();
    else sync.playAt(context.currentTime + 0.3);
    await hear(1);
    expect([ticks[0].position, ticks[0].audioTime < far]).toEqual([0, true]);
  });

  test('a later playAt() puts off an earlier one', async () => {
    const context = await runningContext();
    const { sync, ticks } = watched(song(), settings, false, Kind);
    await sync.ready;
    const soon = context.currentTime + 0.3;
    sync.playAt(soon);
    sync.playAt(soon + 100);
    await expect.poll(() => context.currentTime).toBeGreaterThan(soon + 0.4);
    expect([ticks, sync.now().position]).toEqual([[], 0]);
  });

  test.each(['stop', 'pause'])("%s() while loading drops play()'s callback", async (method) => {
    const { sync, hear } = watched(song(), settings, false, Kind);
    const called = [];
    sync.play(() => called.push('dropped'));
    sync[method]();
    await sync.ready;
    sync.play(() => called.push('kept'));
    await hear(2);
    expect(called).toEqual(['kept']);
  });

  test.each([200, -200])('a grid that moves %d ms across the playhead gives each beat once', async (ms) => {
    const grid = BeatGrid.constant({ tempo: 120, firstBeat: 200 });
    const { sync, ticks, hear } = watched(song(), { ...settings, grid, interval: '1/4' }, true, Kind);
    await hear(2);
    if (ms < 0) await sleep(350);
    sync.grid = grid.shift(ms);
    await hear(3);
    expect(counted(ticks)).toEqual(upTo(ticks.length));
  });
});

test("a metronome's tempo can be swept, with each beat once and no jump in phase", async () => {
  const { sync, ticks, hear } = watched(null, { tempo: 300, interval: '1/4' }, true);
  await hear(1);
  const jumps = [];
  for (let tempo = 300; tempo <= 600; tempo += 10) {
    const before = sync.now();
    sync.tempo = tempo;
    jumps.push(Math.abs(sync.grid.beatAt(before.position) - before.beat));
    await sleep(40);
  }
  await hear(1);
  expect([sync.tempo, counted(ticks)]).toEqual([600, upTo(ticks.length)]);
  expect(jumps.sort()[jumps.length >> 1]).toBeLessThan(0.02);
  sync.stop();
  await next(sync, 'stop');
  expect([sync.grid.firstBeat, sync.grid.tempo]).toEqual([0, 600]);
});

test("a song's tempo cannot be set, and the error says what can", () => {
  const { sync } = watched(song());
  expect(() => Object.assign(sync, { tempo: 90 })).toThrow('for a song, set rate or grid');
});
