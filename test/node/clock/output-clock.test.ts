import { expect, test } from 'vitest';
import { OutputClock } from '../../../src/clock/output-clock.js';

/** A context that renders audio time t at page time 5000 + 1000 t, in steps of 10 ms. */
function device(timestamp) {
  const rig = { now: 6000, latency: 0.04 };
  rig.context = {
    state: 'running',
    get currentTime() {
      return rig.frozen ?? Math.floor((rig.now - 5000) / 10) / 100;
    },
    get outputLatency() {
      return rig.latency;
    },
    getOutputTimestamp: timestamp && (() => timestamp(rig)),
  };
  rig.clock = new OutputClock(rig.context, () => rig.now);
  /** Reads the clock every 20 ms, and gives its last error in ms. */
  rig.run = (reads) => {
    for (let i = 0; i < reads; i++) {
      rig.now += 20;
      rig.clock.heard();
    }
    return rig.clock.heardAt(rig.now) * 1000 - (rig.now - 5000 - rig.latency * 1000);
  };
  return rig;
}

const chromium = ({ now, latency }) => ({ contextTime: (now - 5000) / 1000 - latency, performanceTime: now });

test.each([
  ['includes the latency', chromium],
  ['cancels the latency out', (rig) => ({ ...chromium(rig), performanceTime: rig.now - rig.latency * 1000 })],
  ['is nonsense', ({ now }) => ({ contextTime: now / 44100 / 1000 - 9, performanceTime: now })],
  ['is zero', () => ({ contextTime: 0, performanceTime: 0 })],
  ['is missing', undefined],
])('compensates the latency when the timestamp %s', (_, timestamp) => {
  expect(device(timestamp).run(10)).toBeCloseTo(0, 6);
});

test('ignores jitter and lone outliers', () => {
  const noise = [0.4, -0.4, 9, 0, -0.3, 0.3, -12];
  const rig = device((rig) => ({ ...chromium(rig), performanceTime: rig.now + noise[(rig.now / 20) % noise.length] }));
  rig.run(15);
  expect(Math.max(...noise.map(() => Math.abs(rig.run(1))))).toBeLessThan(0.31);
});

test.each([0.3, 0.01])(
  'follows a new device with a latency of %d s in three readings, and never goes back',
  (latency) => {
    const rig = device(chromium);
    rig.run(20);
    const before = rig.clock.heard();
    rig.latency = latency;
    rig.run(1);
    expect(rig.clock.settled).toBe(false);
    expect(rig.run(2)).toBeCloseTo(0, 6);
    expect(rig.clock.heard()).toBeGreaterThanOrEqual(before);
  },
);

test.each([
  ['raises step once when its timestamps jump', chromium, 1],
  ['raises none without timestamps, whose stand-in jitters', undefined, 0],
])('%s', async (_, timestamp, count) => {
  const rig = device(timestamp);
  let steps = 0;
  rig.clock.addEventListener('step', () => steps++);
  rig.run(20);
  rig.latency += 0.012;
  rig.run(20);
  await undefined;
  expect(steps).toBe(count);
});

test('stops where the context stopped', () => {
  const rig = device(chromium);
  rig.run(10);
  rig.frozen = rig.context.currentTime;
  rig.context.state = 'interrupted';
  rig.run(100);
  expect([rig.clock.heard(), rig.clock.heardAt(rig.now)]).toEqual([rig.frozen, rig.frozen]);
});
