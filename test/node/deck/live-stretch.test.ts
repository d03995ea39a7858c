import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LiveShifter } from '../../../src/deck/dsp/live-shifter.js';
import { stretcherModule } from '../../../src/deck/wasm.js';
import { deckRig, SAMPLE_RATE } from '../../support/deck-rig.js';
import { centsOff, roughness, sine } from '../../support/measure-sound.js';
import { DRUMS, decibels, drumTrack, loudMaster, peakOf, worstAttack } from '../../support/stretch-quality.js';

const withSound = (changes) => (state) => ({ sound: { ...state.sound, ...changes } });
const HITS = [0.25, 0.75, 1.25, 1.75, 2.25, 2.75];

/** The times at which the playhead passes a hit, from `from` up to `to`. */
function hitTimes(rig, from, to) {
  const times = [];
  for (const { audioTime, end, position, rate } of rig.planner.playhead.spans(from)) {
    if (audioTime > to) break;
    const passes = HITS.map((hit) => audioTime + (hit - position / 1000) / rate);
    times.push(...passes.filter((time) => time > audioTime - 1e-6 && time < Math.min(end, to) - 1e-6));
  }
  return times;
}

function expectSharp(samples, times) {
  const { ahead, rise, off } = worstAttack(samples, times);
  expect(ahead).toBeLessThan(-32);
  expect(rise).toBeLessThan(5);
  expect(off).toBeLessThan(1.5);
}

describe.each(['high', 'cheap'])('at quality %s, attacks are sharp and where the playhead says', (quality) => {
  test.each([
    ['slowly', { rate: 0.5 }, {}],
    ['fast', { rate: 2 }, { loop: { from: 1250, to: 2250, wraps: Infinity } }],
    ['in a loop that starts on one', { rate: 0.75 }, { loop: { from: 250, to: 750, wraps: Infinity } }],
    ['when the rate changes just ahead of one', { rate: 0.84 }, { rate: 0.5 }],
    ['when the rate changes just after one', { rate: 0.86 }, { rate: 1.7 }],
    ['when stretching comes on', { position: 200 - 337 }, { rate: 0.6 }],
    ['when stretching goes off', { rate: 0.6 }, { rate: 1 }],
    ['after a jump to one', { rate: 0.8 }, { position: 1250 }],
    ['under a shift', { rate: 0.75 }, withSound({ pitchShiftCents: 300 })],
  ])('%s', async (_, start, change) => {
    for (const drum of [DRUMS.kick, DRUMS.snare]) {
      const rig = await deckRig([drumTrack(drum, HITS, 3.2)], { quality });
      const samples = rig
        .at(0.1, { playing: true, ...start })
        .at(0.98, change)
        .samples(0, 2.6);
      const times = hitTimes(rig, 0.1, 2.5);
      expect(times.length).toBeGreaterThan(1);
      expectSharp(samples, times);
    }
  });

  test('in one stem, once a louder one is muted', async () => {
    const rig = await deckRig([drumTrack(DRUMS.snare, HITS, 3.2), loudMaster(3.2)], { quality });
    rig.at(0.1, { playing: true, rate: 0.6 }).at(0.9, { gains: Float64Array.of(1, 0) });
    expectSharp(rig.samples(0, 2.4), hitTimes(rig, 1, 2.3));
  });
});

describe('a held tone stays within 1.5 dB, and does not click', () => {
  const bend = { bend: 1.04, bendsPitch: true };
  test.each([
    ['through a bend', 1.04, { bend: 1.08 }, { bend: 1 }],
    ['through a bend of the pitch', 1.04, bend, { bend: 1, bendsPitch: false }],
    ['through steps of the pitch', 1.04, withSound({ pitchShiftCents: 100 }), withSound({ pitchShiftCents: -700 })],
    ['through leaps of the rate', 0.5, { rate: 2 }, { rate: 0.25 }],
    ['as key lock goes off and on', 1.04, withSound({ keepPitch: false }), withSound({ keepPitch: true })],
    ['as the quality changes', 0.8, withSound({ quality: 'cheap' }), withSound({ quality: 'high' })],
    ['from rate 1 and back', 1, { rate: 1.3 }, { rate: 1 }],
    ['to rate 1 and away', 0.7, { rate: 1 }, { rate: 0.5 }],
    ['from no shift and back', 1, withSound({ pitchShiftCents: 200 }), withSound({ pitchShiftCents: 0 })],
  ])('%s', async (_, rate, first, second) => {
    for (const [hertz, gap] of [
      [110, 0.05],
      [443, 0.31],
      [1237, 0.8],
    ]) {
      const rig = (await deckRig([sine(hertz, 4)])).at(0.1, { playing: true, position: 200, rate });
      const samples = rig
        .at(0.4, first)
        .at(0.4 + gap, second)
        .samples(0.2, 1.2 + gap);
      // Each window holds half a cycle at the lowest pitch, and so one peak.
      const size = Math.ceil(SAMPLE_RATE / hertz);
      const peaks = Array.from({ length: samples.length / size - 1 }, (_, i) =>
        peakOf(samples.subarray(i * size, (i + 1) * size)),
      );
      expect(Math.max(...peaks.map((peak) => Math.abs(decibels(peak / 0.5))))).toBeLessThan(1.5);
      // A step of the pitch changes the slope at once, but by less than half of it.
      const slope = (0.5 * 2 * Math.PI * hertz) / SAMPLE_RATE;
      expect(roughness(samples)).toBeLessThan(slope / 2);
    }
  });
});

test('soon after stretching ends, the samples come through untouched again', async () => {
  const song = loudMaster(3);
  const rig = (await deckRig([song])).at(0.1, { playing: true, rate: 0.5 }).at(0.5, { rate: 1 });
  expect(rig.samples(1.2, 1.3)).toEqual(song.slice(0.9 * SAMPLE_RATE, SAMPLE_RATE));
});

test('a pitch beyond two octaves up is right', async () => {
  const rig = await deckRig([sine(55, 8)], { keepPitch: false, pitchShiftCents: 1200 });
  expect(Math.abs(centsOff(rig.at(0.1, { playing: true, rate: 10 }).samples(0.3, 0.6), 1100))).toBeLessThan(2);
});

test('a loud master does not clip, through any changes of rate and pitch', async () => {
  const song = loudMaster(2);
  const change = fc.oneof(
    fc.record({ rate: fc.constantFrom(0.25, 0.5, 1, 1.04, 2, 4) }),
    fc.record({ bend: fc.constantFrom(0.1, 1, 5), bendsPitch: fc.constant(false) }),
    fc.record({ reverse: fc.boolean() }),
    fc.record({ pitchShiftCents: fc.integer({ min: -2400, max: 2400 }), formantCorrection: fc.nat(1) }).map(withSound),
    fc.record({ quality: fc.constantFrom('high', 'cheap') }).map(withSound),
  );
  const property = fc.asyncProperty(fc.array(fc.tuple(fc.nat(80), change), { minLength: 6 }), async (script) => {
    const rig = (await deckRig([song])).at(0.1, { playing: true, repeat: true, rate: 0.9 });
    let time = 0.2;
    for (const [ms, move] of script) {
      time += ms / 1000;
      rig.at(time, move);
    }
    const peak = peakOf(rig.samples(0, time + 0.1));
    expect(peak > 0.5 && peak <= 1).toBe(true);
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});

test.each([
  ['high', 0.5, 128],
  ['cheap', 1.5, 128],
  ['cheap', 0.75, 200],
])(
  'the %s live shifter at a pitch of %d, in blocks of %d, delays attacks by its latency',
  async (quality, pitch, size) => {
    const shifter = new LiveShifter(await stretcherModule(), SAMPLE_RATE, quality);
    shifter.set({ pitch, formantCorrection: 0 });
    const input = drumTrack(DRUMS.snare, HITS, 1.6);
    const out = new Float32Array(input.length);
    for (let frame = 0; frame + size < out.length; frame += size) {
      shifter.render(
        [input.subarray(frame, frame + size)],
        [out.subarray(frame, frame + size), new Float32Array(size)],
      );
    }
    expectSharp(out.subarray(shifter.latency), HITS.slice(0, 3));
  },
);
