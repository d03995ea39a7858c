import { BeatGrid } from 'beatlock';
import { expect, test, vi } from 'vitest';
import { cueOf, sheetOf, simulate } from '../../support/simulation.js';

const positions = (calls) => calls.map(({ tick }) => tick.position);

function playing(options) {
  const sim = simulate({ cues: [{ interval: 100 }], ...options });
  sim.change({ playing: true }, 1);
  return sim;
}

test('schedules lookAhead before rendering, and calls when the tick is heard', async () => {
  const sim = playing({ cues: [{ interval: '1/4' }], latency: 0.3 });
  await sim.runTo(2);
  expect(sim.scheduled.map(({ at }) => at)).toEqual([0.9, 1.4, 1.9].map((time) => expect.closeTo(time, 1.9)));
  expect(sim.heard.map(({ at }) => at)).toEqual([1.3, 1.8].map((time) => expect.closeTo(time, 5)));
  expect(sim.heard[1].tick).toBe(sim.scheduled[1].tick);
  expect(sim.heard[1].tick).toMatchObject({ position: 500, index: 1, beat: 1, bar: 1, beatInBar: 2, audioTime: 1.5 });
});

test.each([0.2, -0.5])('an offset of %d s moves the call and not the audio time', async (offset) => {
  const sim = playing({ offset });
  await sim.runTo(2);
  expect([sim.heard[3].at, sim.heard[3].tick.audioTime]).toEqual([expect.closeTo(1.34 + offset, 5), 1.3]);
});

test('a pause delivers what is on its way to the ears, and aborts what is not', async () => {
  const sim = playing({ latency: 0.3 });
  await sim.runTo(1.35);
  sim.change({ playing: false });
  await sim.runTo(5);
  expect(positions(sim.heard)).toEqual([0, 100, 200, 300]);
  expect(sim.scheduled.map(({ tick }) => tick.signal.aborted)).toEqual([false, false, false, false, true]);
  expect(sim.asleep()).toBe(true);
  sim.change({ playing: true });
  await sim.runTo(5.5);
  expect(positions(sim.heard)).toEqual([0, 100, 200, 300, 400, 500]);
});

test('a change that moves no scheduled tick does not schedule it again', async () => {
  const sim = playing();
  await sim.runTo(1.15);
  sim.change({ loop: { from: 0, to: 5000, wraps: 1 }, rate: 1 });
  await sim.runTo(1.25);
  expect(positions(sim.scheduled)).toEqual([0, 100, 200, 300]);
  expect(sim.scheduled.some(({ tick }) => tick.signal.aborted)).toBe(false);
});

test.each([
  [
    false,
    [
      [0, 0],
      [3000, 29],
    ],
  ],
  [true, Array.from({ length: 31 }, (_, i) => [i * 100, 0])],
])('after a stall with catchUp %s', async (catchUp, expected) => {
  const sim = playing({ cues: [{ interval: 100, catchUp }] });
  await sim.runTo(1.05);
  sim.time = 4.1;
  await sim.runTo(4.1);
  expect(sim.heard.map(({ tick }) => [tick.position, tick.skipped])).toEqual(expected);
  expect(sim.heard.at(-1).tick.late).toBeCloseTo(60);
});

test('a cue added or a grid set during a long wait does not bring up past ticks', async () => {
  const sim = playing({ cues: [{ interval: '1/4' }], layout: { grid: null } });
  await sim.runTo(11.2);
  sim.scheduler.sheet = sheetOf([{ interval: '1/4' }], { grid: BeatGrid.constant({ tempo: 30 }) });
  await vi.dynamicImportSettled();
  await sim.runTo(11.9);
  sim.scheduler.add(cueOf({ interval: 100, catchUp: true, repeatUntil: 11_100 }));
  await sim.runTo(13.1);
  expect(positions(sim.heard)).toEqual([10_900, 11_000, 12_000]);
});

test('a cue removed by another that is due at the same moment stays silent', async () => {
  const sim = playing({ cues: [{ interval: 100, onBeat: () => sim.scheduler.remove(second) }] });
  const second = cueOf({ interval: 100 });
  sim.scheduler.add(second);
  await sim.runTo(1.2);
  expect(positions(sim.heard)).toEqual([0, 100]);
});

test('an onSchedule that keeps cancelling its own tick does not hang', async () => {
  const sim = playing({
    cues: [{ interval: 500, onSchedule: () => sim.change({ rate: 1 + (sim.wakes % 7) / 1000 }) }],
  });
  await sim.runTo(2.2);
  expect(positions(sim.heard)).toEqual([0, 500, 1000]);
});

test('an hour of a loop has every tick, no drift, and about two wakes a tick', async () => {
  const sim = simulate({ cues: [{ interval: '1/4' }], layout: { grid: BeatGrid.constant({ tempo: 140 }) } });
  sim.change({ playing: true, loop: { from: 0, to: (4 * 60_000) / 140, wraps: Infinity } }, 0);
  await sim.runTo(3600);
  expect(sim.heard).toHaveLength(8400);
  expect(sim.heard.at(-1).tick.audioTime).toBeCloseTo((8399 * 60) / 140, 9);
  expect(sim.arrivals).toHaveLength(2099);
  expect(sim.wakes).toBeLessThan(2.1 * 8400);
});

test('playAt waits, keeps its time through a seek, and joins in if it is too late', async () => {
  const early = simulate({ cues: [{ interval: 100 }] });
  early.change({ playing: true, startAt: 2 });
  early.change({ position: 500 });
  await early.runTo(2.05);
  expect(early.heard.map(({ tick }) => [tick.position, tick.audioTime])).toEqual([[500, 2]]);

  const late = simulate({ cues: [{ interval: 100 }] });
  await late.runTo(2.22);
  late.change({ playing: true, startAt: 2 });
  await late.runTo(2.35);
  expect(late.heard.map(({ tick }) => [tick.position, tick.audioTime])).toEqual([[300, expect.closeTo(2.3, 9)]]);
});
