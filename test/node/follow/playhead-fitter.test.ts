import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlayheadFitter } from '../../../src/follow/playhead-fitter.js';
import { simulate } from '../../support/simulation.js';

test('through jitter, jumps and stalls in the readings, each tick up to the limit is delivered once', async () => {
  const reading = fc.record({ jitter: fc.integer({ min: -25, max: 25 }), stall: fc.constantFrom(0, 0, 0, 0, 0, 1, 8) });
  const property = fc.asyncProperty(fc.array(reading, { minLength: 60 }), async (readings) => {
    const sim = simulate({ cues: [{ interval: 20, catchUp: true }], latency: 0 });
    const fitter = new PlayheadFitter(sim.clock, {
      follow: (...change) => sim.scheduler.follow(...change),
      delivered: () => sim.scheduler.delivered,
    });
    fitter.jump(0);
    for (const [i, { jitter, stall }] of readings.entries()) {
      for (let repeat = 0; repeat <= stall; repeat++) {
        await sim.runTo(sim.time + 0.04);
        fitter.read({ audioTime: sim.time, position: 40 * (i + 1) + jitter, rate: 1, limit: 2000, patience: 0.12 });
      }
    }
    await sim.runTo(sim.time + 1);
    expect(sim.heard.map(({ tick }) => tick.position)).toEqual(Array.from({ length: 100 }, (_, i) => i * 20));
  });
  await fc.assert(property, { seed: 6 });
});

test('a pause at the very instant of a correction does not lose the tick that the correction jumps over', async () => {
  const sim = simulate({ cues: [{ interval: 100, catchUp: true }], latency: 0 });
  const fitter = new PlayheadFitter(sim.clock, {
    follow: (...change) => sim.scheduler.follow(...change),
    delivered: () => sim.scheduler.delivered,
  });
  fitter.jump(0);
  fitter.run({ audioTime: 0, position: 0, rate: 1 }, Infinity);
  await sim.runTo(0.045);
  // At 0.295 s the playhead is to jump from 295 to 305.
  fitter.run({ audioTime: 0, position: 10, rate: 1 }, Infinity, 0.25);
  await sim.runTo(0.295);
  fitter.rest(305);
  await sim.runTo(1);
  expect(sim.heard.map(({ tick }) => tick.position)).toEqual([0, 100, 200, 300]);
});
