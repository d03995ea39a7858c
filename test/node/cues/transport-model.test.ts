import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../support/simulation.js';

const DURATION = 1500;
const INTERVAL = 50;
const LEAD = 25;

/** Plays half a millisecond of song at a time, and writes down all that it passes. Times are in ms. */
function model(steps, end) {
  const log = { ticks: [], arrivals: [] };
  const state = { playing: false, position: 0, rate: 1, repeat: false, loop: null, ended: false };
  for (let time = 0; time < end; time++) {
    for (const { change } of steps.filter(({ at }) => at + LEAD === time)) {
      Object.assign(state, change, { ended: false }, change.loop && { loop: { ...change.loop } });
      if (change.loop && state.position >= state.loop.to) state.position = state.loop.from;
      if (state.loop && (change.position >= state.loop.to || !state.loop.wraps)) state.loop = null;
    }
    for (let part = 0; state.playing && !state.ended && part < state.rate * 2; part++) {
      const now = time + part / state.rate / 2;
      if (state.position === state.loop?.to) {
        state.position = state.loop.from;
        if (!--state.loop.wraps) state.loop = null;
        log.arrivals.push(['loop', now]);
      } else if (state.position === DURATION) {
        log.arrivals.push([state.repeat ? 'repeat' : 'end', now]);
        state.ended = !state.repeat;
        if (state.ended) break;
        state.position = 0;
      }
      if (state.position >= 0 && state.position % INTERVAL === 0) log.ticks.push([state.position, now]);
      state.position += 0.5;
    }
  }
  return log;
}

// Round numbers, so that changes often land exactly on a tick, a wrap or the end.
const round = (min, max) => fc.integer({ min: min / 25, max: max / 25 }).map((n) => n * 25);
const loop = fc
  .tuple(round(0, 1200), round(25, 300), fc.constantFrom(0, 1, 2, 5, Infinity))
  .map(([from, length, wraps]) => ({ from, to: from + length, wraps }));
const change = fc.oneof(
  fc.record({ playing: fc.boolean() }),
  fc.constant({ playing: true }),
  fc.record({ position: round(-200, DURATION) }),
  fc.record({ rate: fc.constantFrom(0.5, 1, 2) }),
  fc.record({ loop: fc.option(loop) }),
  fc.record({ repeat: fc.boolean() }),
);
const script = fc.array(fc.record({ wait: fc.oneof(round(0, 600), fc.nat(40)), change }), {
  maxLength: 25,
  size: 'max',
});

test('any sequence of transport changes gives exactly the ticks, wraps and ends of a simple model', async () => {
  const property = fc.asyncProperty(script, fc.constantFrom(0, 0.04, 0.3), async (moves, latency) => {
    let time = 0;
    const steps = [{ wait: 0, change: { playing: true } }, ...moves, { wait: 500, change: { playing: false } }].map(
      ({ wait, change }) => {
        time += wait;
        return { at: time, change };
      },
    );
    const sim = simulate({ cues: [{ interval: INTERVAL }], duration: DURATION, latency });
    for (const { at, change } of steps) {
      await sim.runTo(at / 1000);
      sim.change(change, (at + LEAD) / 1000);
    }
    await sim.runTo(time / 1000 + 1);

    const ms = (seconds) => +(seconds * 1000).toFixed(3);
    const expected = model(steps, time + LEAD + 1);
    expect(sim.heard.map(({ tick }) => [tick.position, ms(tick.audioTime)])).toEqual(expected.ticks);
    expect(sim.arrivals.map(([kind, at]) => [kind, ms(at)])).toEqual(expected.arrivals);
    expect(sim.heard.every(({ tick, at }) => Math.abs(at - latency - tick.audioTime) < 1e-5)).toBe(true);
    const heard = new Set(sim.heard.map(({ tick }) => tick));
    expect(sim.scheduled.filter(({ tick }) => heard.delete(tick) === tick.signal.aborted)).toEqual([]);
    expect(heard.size).toBe(0);
    expect(sim.asleep()).toBe(true);
  });
  await fc.assert(property, { seed: 5, numRuns: 400 });
});
