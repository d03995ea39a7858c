import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LiveShifter, latencyOf } from '../../../src/deck/dsp/live-shifter.js';
import { Drag, glide } from '../../../src/deck/motion/platter.js';
import { stretcherModule } from '../../../src/deck/wasm.js';
import { deckRig, SAMPLE_RATE } from '../../support/deck-rig.js';
import { centsOff, levelAt, peakNear, roughness, sine } from '../../support/measure-sound.js';
import { clickSamples } from '../../support/signals.js';

const tone = sine(220, 6);
const ramp = Float32Array.from({ length: 6 * SAMPLE_RATE }, (_, i) => i / SAMPLE_RATE / 6);
const loop = (from, to, wraps = Infinity) => ({ from, to, wraps });
const withSound = (changes) => (state) => ({ sound: { ...state.sound, ...changes } });
/** A cut in this tone makes a step of up to 1; the tone itself has a roughness of 0.0005. */
const SMOOTH = 0.02;

test('at rate 1 with no shift the samples come through untouched, from the first', async () => {
  const noise = Float32Array.from({ length: SAMPLE_RATE }, (_, i) => Math.sin(i * i) + 0.5);
  const rig = (await deckRig([noise])).at(0.1, { playing: true });
  expect(rig.samples(0.1, 0.6)).toEqual(noise.slice(0, SAMPLE_RATE / 2));
  expect(Math.max(...rig.samples(0, 0.1))).toBe(0);
});

test.each([
  [{ rate: 0.25 }, {}, 220],
  [{ rate: 4 }, {}, 220],
  [{ rate: 1.3 }, { quality: 'cheap' }, 220],
  [{ rate: 0.8, reverse: true, position: 5000 }, {}, 220],
  [{}, { pitchShiftCents: 100 }, 220 * 2 ** (1 / 12)],
  [{ rate: 1.5 }, { pitchShiftCents: -1200 }, 110],
  [{}, { pitchShiftCents: 2400 }, 880],
  [{ rate: 1.5 }, { keepPitch: false }, 330],
  [{ rate: 8 }, { keepPitch: false }, 1760],
  [{ rate: 1.5 }, { keepPitch: false, pitchShiftCents: 1200 }, 660],
  [{ rate: 1.2, bend: 1.1, bendsPitch: true }, {}, 242],
])('%j with %j sounds at %d Hz, within 3 dB', async (state, sound, frequency) => {
  const samples = (await deckRig([tone], sound)).at(0.1, { playing: true, ...state }).samples(0.3, 0.7);
  expect(Math.abs(centsOff(samples, frequency))).toBeLessThanOrEqual(2);
  expect(Math.abs(20 * Math.log10(levelAt(samples, frequency) / 0.5))).toBeLessThan(3);
});

test('clicks stay within 1 ms of the playhead as stretching goes on, changes, loops, jumps and goes off', async () => {
  const rig = await deckRig([clickSamples({ ms: 6000, every: 250, sampleRate: SAMPLE_RATE })]);
  rig.at(0.1, { playing: true }).at(0.7, { rate: 0.5 }).at(2, { rate: 2 }).at(2.4, { rate: 1.25, position: 1000 });
  rig
    .at(2.9, { loop: loop(1500, 2000, 2) })
    .at(4.5, { rate: 1.26 })
    .at(4.9, { rate: 1 });
  const samples = rig.samples(0, 5.6);
  const errors = [];
  for (const span of rig.planner.playhead.spans(0.1)) {
    for (let click = Math.ceil(span.position / 250 - 1e-6) * 250; span.rate; click += 250) {
      const time = span.audioTime + (click - span.position) / span.rate / 1000;
      if (time > Math.min(span.end, 5.5) - 0.002) break;
      const peak = peakNear(samples, time * SAMPLE_RATE, 900);
      errors.push(Math.abs(samples[peak]) > 0.3 ? Math.abs((peak / SAMPLE_RATE - time) * 1000) : Infinity);
    }
  }
  expect(errors.length).toBeGreaterThan(20);
  expect(Math.max(...errors)).toBeLessThan(1);
});

describe('no click', () => {
  test.each([
    ['a seek', { position: 3001.3 }],
    ['a pause', { playing: false }],
    ['reverse', { reverse: true }],
    ['stretching coming on', { rate: 1.3 }],
    ['a shift coming on', withSound({ pitchShiftCents: 300 })],
    ['a loop', { loop: loop(1400, 1530) }],
    ['a counted loop', { loop: loop(1400, 1530, 2) }],
    ['a loop that wraps at once', { loop: loop(1280, 1401.0204081632653) }],
    ['a loop in reverse', { loop: loop(1300, 1430), reverse: true }],
    ['a loop from the very start', { position: 0, loop: loop(0, 110) }],
    ['a stem being muted', { gains: Float64Array.of(0) }],
  ])('at %s', async (_, change) => {
    for (const rate of [1, 0.9]) {
      const rig = (await deckRig([tone])).at(0.1, { playing: true, position: 1000, rate }).at(0.5, change);
      expect(roughness(rig.samples(0, 1))).toBeLessThan(SMOOTH);
    }
  });

  test('and no lag when a message comes late', async () => {
    const rig = (await deckRig([ramp])).at(0.1, { playing: true }).at(0.5, { position: 3000 }, -0.05);
    expect(roughness(rig.samples(0, 1))).toBeLessThan(SMOOTH);
    expect(rig.samples(0.8, 0.81)[0] * 6000).toBeCloseTo(3300, 1);
  });

  test('through any quick run of changes, after which the sound is where the playhead says', async () => {
    const change = fc.oneof(
      fc.record({ position: fc.integer({ min: 1000, max: 3000 }) }),
      fc.record({ playing: fc.boolean() }),
      fc.record({ reverse: fc.boolean() }),
      fc.record({ rate: fc.constantFrom(0.7, 1, 1, 1.01, 1.6) }),
      fc.integer({ min: 2, max: 9 }).map((tens) => ({ position }) => {
        const from = Math.floor(position / 10) * 10;
        return { loop: loop(from, from + 10 * tens, tens % 3 || Infinity) };
      }),
      fc.constant({ loop: undefined }),
    );
    const steps = fc.array(fc.tuple(fc.oneof(fc.nat(4), fc.nat(40)), change), { minLength: 6 });
    const mixed = tone.map((sample, i) => (i < 5 * SAMPLE_RATE ? sample : ramp[i]));
    const property = fc.asyncProperty(steps, async (script) => {
      const rig = (await deckRig([mixed])).at(0.1, { playing: true, position: 2000 });
      let time = (128 * 50) / SAMPLE_RATE;
      for (const [blocks, move] of script) {
        time += (128 * blocks) / SAMPLE_RATE;
        rig.at(time, move);
      }
      rig.at(time + 0.05, { playing: true, reverse: false, rate: 1, loop: undefined, position: 5500 });
      expect(roughness(rig.samples(0, time + 0.2))).toBeLessThan(2 * SMOOTH);
      expect(rig.samples(time + 0.15, time + 0.2)[0] * 6000).toBeCloseTo(5600, 1);
    });
    await fc.assert(property, { seed: 7, numRuns: 60 });
  });
});

test('a gapless track loops whole without a dip', async () => {
  const samples = (await deckRig([sine(220, 0.5)])).at(0.1, { playing: true, repeat: true }).samples(0.1, 1.6);
  expect(Math.max(...samples.map((sample, i) => Math.abs(sample - tone[i])))).toBeLessThan(0.02);
});

test('stems are summed sample for sample, and a gain changes on its frame, also under a stretch', async () => {
  const locked = (await deckRig([tone, tone.map((sample) => -sample)])).at(0.1, { playing: true, rate: 1.1 });
  expect(Math.max(...locked.samples(0, 0.5).map(Math.abs))).toBe(0);

  const rig = await deckRig([tone, sine(1000, 6)]);
  rig.planner.order('stem 1', { when: () => 0.6, move: () => ({ gains: Float64Array.of(1, 0) }) });
  rig.at(0.1, { playing: true, rate: 1.2 });
  const levels = (from) => [220, 1000].map((frequency) => levelAt(rig.samples(from, from + 0.03), frequency));
  expect(levels(0.55)).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.5, 1)]);
  expect(levels(0.62)).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0, 1)]);
});

test.each([
  ['a brake', { playing: false }, glide(0.5, 0.4, 1), 1600],
  ['a drag back', {}, new Drag(0.5, -150, true).order, 1250],
])('under %s the sound keeps to the playhead, and comes to rest', async (_, change, order, rest) => {
  const rig = (await deckRig([ramp])).at(0.1, { playing: true, position: 1000 });
  rig.planner.order('platter', order);
  rig.at(0.5, (state, time) => ({ ...change, ...order.move({ ...state, ...change }, time) }));
  for (const time of [0.52, 0.56, 0.6]) {
    expect(rig.samples(time, time + 0.001)[0] * 6000).toBeCloseTo(rig.planner.playhead.positionAt(time), 1);
  }
  expect([rig.planner.playhead.positionAt(2), Math.max(...rig.samples(0.95, 1))]).toEqual([expect.closeTo(rest, 3), 0]);
});

test('the live shifter shifts, and goes idle once silence has passed through', async () => {
  const shifter = new LiveShifter(await stretcherModule(), SAMPLE_RATE, 'high');
  shifter.set({ pitch: 1.5, formantCorrection: 0 });
  const [input, out] = [sine(1000, 1), new Float32Array(2 * SAMPLE_RATE)];
  expect(shifter.idle).toBe(true);
  for (let frame = 0; frame + 128 < out.length; frame += 128) {
    const block = frame + 128 < input.length ? [input.subarray(frame, frame + 128)] : [];
    shifter.render(block, [out.subarray(frame, frame + 128), new Float32Array(128)]);
  }
  expect(Math.abs(centsOff(out.subarray(20_000, 40_000), 1500))).toBeLessThan(5);
  expect([shifter.idle, shifter.latency]).toEqual([true, latencyOf(SAMPLE_RATE)]);
});
