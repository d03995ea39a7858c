import { AudioSync, BeatGrid, configure, msPerNote } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Judge } from 'beatlock/game';
import { describe, expect, test, vi } from 'vitest';
import { logged, manualClock, stored } from '../../support/manual.js';

const changing = BeatGrid.fromChanges(
  [
    { beat: 0, tempo: 120 },
    { beat: 5, signature: '3/4' },
    { beat: 11, signature: '7/8' },
  ],
  { pickup: 1 },
);

describe.each([AudioSync, Deck])('%o under a manual clock', (Kind) => {
  test('gives each beat up to the new time, once, and only when it is advanced', async () => {
    const clock = manualClock();
    const { sync, take } = logged('song.mp3', { tempo: 120 }, [], Kind);
    await sync.ready;
    sync.play();
    await new Promise((resolve) => setTimeout(resolve));
    expect(take()).toEqual([]);
    await clock.advance(1000);
    expect([take(), sync.now().position, sync.duration]).toEqual([[0, 500, 1000], 1000, Infinity]);
    sync.pause();
    await clock.advance(700);
    sync.play();
    sync.rate = 2;
    await clock.advance(500);
    expect([take(), sync.now().position]).toEqual([[1500, 2000], 2000]);
    sync.seek('bar 5');
    expect(sync.now()).toMatchObject({ position: 8000, bar: 5, barPhase: 0 });
    await clock.advance(0);
    expect(take()).toEqual([8000]);
  });

  test('ends where its stored analysis says, and can play again', async () => {
    const clock = manualClock();
    const { sync, take } = logged('song.mp3', { analysis: JSON.stringify(stored(1200)) }, ['end'], Kind);
    for (let run = 0; run < 2; run++) {
      sync.play();
      await clock.advance(5000);
      expect([take(), sync.state]).toEqual([[0, 500, 1000, 'end'], 'stopped']);
    }
    expect(sync.analysis.grid).toBeInstanceOf(BeatGrid);
  });

  test("'bar' follows the signature, as an event and as a length", async () => {
    const clock = manualClock();
    const { sync } = logged('song.mp3', { grid: changing }, [], Kind);
    const [bars, cued] = [[], []];
    sync.on('bar', ({ position, bar, beatInBar, index }) => bars.push([position, bar, beatInBar, index]));
    const onBeat = (...args) => cued.push(args[4].position);
    sync.cue({ at: 'bar 2', interval: 'beat', duration: 'bar', onBeat });
    sync.play();
    await clock.advance(7250);
    expect(bars).toEqual([500, 2500, 4000, 5500, 7250].map((position, i) => [position, i + 1, 1, i]));
    expect(cued).toEqual([2500, 3000, 3500]);
    expect([0, 1500, 3250, 6375].map((position) => changing.at(position).barPhase)).toEqual([0.75, 0.5, 0.5, 0.5]);
    expect([changing.nearest(3300, 'bar'), msPerNote(120, 'bar', { signature: '6/8' })]).toEqual([4000, 1500]);
  });

  test('seek({ at }) jumps on the line, is held by a pause, and gives way to a later seek', async () => {
    const clock = manualClock();
    const { sync, take } = logged('song.mp3', { tempo: 120 }, ['seek'], Kind);
    sync.play();
    await clock.advance(600);
    sync.seek(10_000, { at: 'bar' });
    sync.pause();
    await clock.advance(5000);
    sync.play();
    await clock.advance(1900);
    expect(take()).toEqual([0, 500, 1000, 1500, 'seek', 10_000, 10_500]);
    sync.seek(0, { at: 'bar' });
    sync.seek(20_100);
    await clock.advance(2000);
    expect(take()).toEqual(['seek', 20_500, 21_000, 21_500, 22_000]);
  });

  test('a jump that waits moves with the grid', async () => {
    const clock = manualClock();
    const { sync } = logged('song.mp3', { tempo: 120 }, [], Kind);
    sync.play();
    await clock.advance(100);
    sync.seek(20_000, { at: 'bar' });
    sync.grid = BeatGrid.constant({ tempo: 100 });
    await clock.advance(2400);
    expect(sync.now().position).toBe(20_100);
  });

  test('a jump whose line never comes is made at the end of the loop, or of the song', async () => {
    const clock = manualClock();
    const { sync, take } = logged('song.mp3', { analysis: stored(5200) }, ['end'], Kind);
    sync.loop(500, 1000);
    sync.play();
    await clock.advance(1100);
    sync.seek(4500, { at: 'bar' });
    await clock.advance(500);
    sync.seek(0, { at: 'bar' });
    await clock.advance(600);
    expect(take()).toEqual([0, 500, 500, 4500, 5000, 0]);
  });

  test('stopAt ends once, at a place that a pause holds and a loop may never reach', async () => {
    const clock = manualClock();
    const { sync, take } = logged('song.mp3', { tempo: 120 }, ['end'], Kind);
    sync.stopAt('bar 2');
    sync.loop(500, 1000, { times: 2 });
    sync.play();
    await clock.advance(2400);
    sync.pause();
    await clock.advance(1000);
    sync.play();
    await clock.advance(100);
    expect([take(), sync.state, sync.now().position]).toEqual([[0, 500, 500, 1000, 1500, 'end'], 'stopped', 0]);
    sync.play();
    sync.stopAt(700);
    sync.stopAt(null);
    await clock.advance(2500);
    expect(take()).toEqual([0, 500, 1000, 1500, 2000, 2500]);
  });

  test('a Judge rates what happens now, and misses in its own time', async () => {
    const clock = manualClock();
    const { sync } = logged('song.mp3', { tempo: 120 }, [], Kind);
    const judge = new Judge(sync, { notes: [{ at: 500 }, { at: 1000 }, { at: 1500 }] });
    const missed = [];
    judge.on('miss', ({ position }) => missed.push([position, sync.now().position]));
    sync.play();
    await clock.advance(560);
    expect(judge.hit(performance.now())).toMatchObject({ rating: 'great', error: expect.closeTo(60, 3) });
    await clock.advance(940);
    expect(judge.hit({ timeStamp: performance.now() }).rating).toBe('perfect');
    expect(missed).toEqual([[1000, expect.closeTo(1285, -0.5)]]);
  });
});

describe('schedule', () => {
  /** Each call as [id, the clock's ms, late]. */
  function scheduled(items, options?, settings = {}) {
    const clock = manualClock();
    const { sync } = logged('song.mp3', { tempo: 120, ...settings });
    const [calls, ticks] = [[], []];
    const log = (item, tick) => {
      calls.push([item.id ?? item, Math.round(sync.context.currentTime * 1000), tick.late]);
      ticks.push(tick);
    };
    const cancel = sync.schedule(items, log, options);
    sync.play();
    return { clock, sync, calls, ticks, cancel };
  }

  test('gives every item in order of place, chords too, on each pass', async () => {
    const items = [
      { id: 'c', at: 'bar 1 beat 2' },
      { id: 'a', at: 0 },
      { id: 'd', at: '0:00.5' },
      { id: 'b', at: 100 },
    ];
    const { clock, sync, calls, ticks, cancel } = scheduled(items);
    sync.loop(100, 600);
    await clock.advance(1000);
    cancel();
    await clock.advance(1000);
    expect(calls.map(([id, ms]) => id + ms).join()).toBe('a0,b100,c500,d500,b600,c1000,d1000');
    expect(ticks.slice(0, 4).map(({ index }) => index)).toEqual([1, 3, 0, 2]);
  });

  test('takes one time, and one at a bar waits for a grid', async () => {
    const { clock, sync, calls } = scheduled('bar 2', {}, { analysis: { ...stored(9000), grid: null }, tempo: 'auto' });
    await clock.advance(1000);
    sync.grid = BeatGrid.constant({ tempo: 60 });
    await clock.advance(5000);
    expect(calls).toEqual([['bar 2', 4000, 0]]);
  });

  test('with a lead, it calls that long before each is heard, through a loop and at a rate', async () => {
    const { clock, sync, calls } = scheduled(
      [
        { id: 'a', at: 400 },
        { id: 'b', at: 3000 },
      ],
      { lead: 1200 },
    );
    sync.rate = 2;
    sync.loop(2000, 4000, { times: 2 });
    await clock.advance(5000);
    expect(calls).toEqual([
      ['a', 0, 1000],
      ['b', 300, 0],
      ['b', 1300, 0],
    ]);
  });

  test('a pause or a new rate calls nothing twice, and a jump aborts what it takes away', async () => {
    const { clock, sync, calls, ticks } = scheduled(
      [
        { id: 'a', at: 2000 },
        { id: 'b', at: 4000 },
      ],
      { lead: 1000 },
    );
    await clock.advance(1500);
    sync.pause();
    await clock.advance(1000);
    sync.play();
    sync.rate = 0.25;
    await clock.advance(2000);
    expect([calls.length, ticks[0].signal.aborted, ticks[0].audioTime]).toEqual([1, false, expect.closeTo(4.5, 5)]);
    sync.rate = 1;
    await clock.advance(1500);
    sync.seek(1500);
    await clock.advance(0);
    expect(calls.map(([id]) => id)).toEqual(['a', 'b', 'a']);
    expect(ticks.map(({ signal }) => signal.aborted)).toEqual([false, true, false]);
  });

  test('reads no more of 100,000 items for a tick than of 100', async () => {
    const reads = async (length) => {
      const { clock, sync, calls } = scheduled(
        Array.from({ length }, (_, id) => ({ id, at: id * 50 })),
        { lead: 500 },
      );
      await clock.advance(0);
      // Each step of a search rounds down once.
      const spy = vi.spyOn(Math, 'floor');
      await clock.advance(4000);
      const count = spy.mock.calls.length / calls.length;
      spy.mockRestore();
      sync.dispose();
      return count;
    };
    expect(await reads(100_000)).toBeLessThanOrEqual(1.1 * (await reads(100)));
  });

  test.each([
    [[[{ time: 5 }], () => {}], 'items[0].at must be milliseconds'],
    [[{ at: 5 }, () => {}], 'items, unless a list of { at }, must be'],
    [[5], 'callback must be a function'],
    [[5, () => {}, { lead: -1 }], 'lead must be a number from 0 to 60000'],
    [[5, () => {}, { led: 1 }], "did you mean 'lead'"],
  ])('refuses %j', (args, message) => {
    manualClock();
    expect(() => logged(null, {}).sync.schedule(...args)).toThrow(message);
  });
});

test('an hour of frames loses no beat and no microsecond', async () => {
  const clock = manualClock();
  const { sync, log } = logged('song.mp3', { tempo: 120 });
  sync.play();
  for (let frame = 0; frame < 3600 * 3; frame++) await clock.advance(1000 / 3);
  expect([log.length, log.at(-1), sync.now().position]).toEqual([7201, 3_600_000, 3_600_000]);
});

test('two syncs are heard in order of time, and a callback may pause or seek on its beat', async () => {
  const clock = manualClock();
  const [slow, quick] = [100, 150].map((tempo) => logged(null, { tempo }).sync);
  const log = [];
  for (const sync of [slow, quick]) sync.on('beat', () => log.push(Math.round(sync.context.currentTime * 1000)));
  slow.on('beat', ({ beat }) => beat === 2 && slow.pause());
  quick.on('beat', ({ beat }) => beat === 4 && quick.seek(4000));
  slow.play();
  quick.play();
  await clock.advance(1700);
  slow.play();
  await clock.advance(600);
  expect(log).toEqual([0, 0, 400, 600, 800, 1200, 1200, 1600, 1600, 2000, 2300]);
});

test('a callback that never lets time move is an error, and not a hang', async () => {
  const clock = manualClock();
  const { sync } = logged(null, { tempo: 120 });
  sync.on('beat', () => sync.seek(0));
  sync.play();
  await expect(clock.advance(100)).rejects.toThrow('time cannot move');
});

test("'auto' finds the clock's tempo, or says that it cannot", async () => {
  manualClock({ tempo: 90 });
  const found = logged('song.mp3', { tempo: 'auto', firstBeat: 40 });
  await found.sync.ready;
  expect([found.sync.grid.tempo, found.sync.grid.firstBeat]).toEqual([90, 40]);
  manualClock();
  const { sync, log } = logged('song.mp3', { tempo: 'auto' });
  await sync.ready;
  expect(log).toEqual([expect.stringMatching(/set analysis, or use new ManualClock/)]);
});

test('bad input is named', async () => {
  const clock = manualClock();
  const { sync } = logged(null, {});
  await expect(clock.advance(-1)).rejects.toThrow('ms must be a number of 0 or more');
  expect(() => configure({ clock: {} })).toThrow('a ManualClock');
  expect(() => configure({ context: {} })).toThrow('an AudioContext that is not closed');
  expect(() => sync.seek(0, { at: 'phrase' })).toThrow('at must be');
  expect(() => sync.seek(0, { on: 'bar' })).toThrow("seek() has no 'on'");
  expect(() => sync.stopAt()).toThrow('stopAt(time) must be');
  expect(() => Object.assign(sync, { volume: 2 })).toThrow('volume must be a number from 0 to 1');
  expect(() => Object.assign(sync, { muted: 1 })).toThrow('muted must be a boolean');
  expect(() => sync.queue(42)).toThrow('src must be');
  expect(() => sync.queue('a.mp3', {}, { crossfade: 'long' })).toThrow('crossfade must be');
  expect(() => sync.on('beats', () => {})).toThrow("did you mean 'beat'");
});
