import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { device, timestamps } from './devices.js';

const { Chromium } = timestamps;
const worst = (errors) => Math.max(...errors.map(Math.abs));

describe.each([
  ...Object.entries(timestamps),
  ['a browser whose timestamp stays 0', () => ({ contextTime: 0, performanceTime: 0 })],
  ['a browser with no timestamp', undefined],
])('%s', (_, timestamp) => {
  test("the clock is within a device buffer of the sound from the context's birth, and never jumps", async () => {
    const output = fc.record({
      latency: fc.constantFrom(0, 0.012, 0.04, 0.3),
      buffer: fc.constantFrom(2.9, 10, 11.6, 23.2),
    });
    const property = fc.asyncProperty(output, fc.integer({ min: 8, max: 130 }), async (options, gap) => {
      const rig = device(timestamp, options);
      const errors = rig.errors(300, gap);
      await undefined;
      expect([worst(errors) <= options.buffer + 1e-6, rig.steps]).toEqual([true, 0]);
    });
    await fc.assert(property, { seed: 10, numRuns: 60 });
  });
});

test.each([
  ['Chromium', 0.04],
  ['Chromium', 0.012],
  ['Safari 18', 0.04],
  ['Safari 18', 0.012],
])('the timestamps of %s make it exact, and keep it so, at a latency of %d s', (browser, latency) => {
  const rig = device(timestamps[browser], { latency });
  rig.errors(12);
  expect(worst(rig.errors(5000))).toBeLessThan(1e-6);
});

test('where no latency is reported, as before Safari 18.4, it is out by that and no more', () => {
  const rig = device(timestamps['Safari 17'], { latency: 0.02, buffer: 2.9, hasOutputLatency: false });
  expect(worst(rig.errors(400).map((error) => error - 20))).toBeLessThanOrEqual(2.9);
});

test('ignores jitter and lone outliers', () => {
  const noise = [0.4, -0.4, 9, 0, -0.3, 0.3, -12];
  let reads = 0;
  const rig = device((callback) => ({
    ...Chromium(callback),
    performanceTime: callback.at + noise[reads++ % noise.length],
  }));
  rig.errors(25, 20);
  expect(worst(rig.errors(noise.length, 20))).toBeLessThan(0.31);
});

test.each([0.3, 0.01])(
  'follows a new device with a latency of %d s in three readings, and never goes back',
  (latency) => {
    const rig = device(Chromium);
    rig.errors(40, 20);
    const before = rig.clock.heard();
    rig.latency = latency;
    rig.errors(1, 20);
    expect(rig.clock.settled).toBe(false);
    expect(rig.errors(2, 20)[1]).toBeCloseTo(0, 6);
    expect(rig.clock.heard()).toBeGreaterThanOrEqual(before);
  },
);

test.each([
  ['raises step once when its timestamps jump', Chromium, 1],
  ['raises none without timestamps, whose stand-in jitters', undefined, 0],
])('%s', async (_, timestamp, count) => {
  const rig = device(timestamp);
  rig.errors(20, 20);
  rig.latency += 0.012;
  rig.errors(20, 20);
  await undefined;
  expect(rig.steps).toBe(count);
});

test('stops where the context stopped', () => {
  const rig = device(Chromium);
  rig.errors(10, 20);
  rig.frozen = rig.context.currentTime;
  rig.context.state = 'interrupted';
  rig.errors(100, 20);
  expect([rig.clock.heard(), rig.clock.heardAt(rig.now)]).toEqual([rig.frozen, rig.frozen]);
});
