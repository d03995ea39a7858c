import { stretch } from 'beatlock/deck';
import { describe, expect, test } from 'vitest';
import { STRETCHER_BINARY } from '../../../src/deck/dsp/stretcher-binary.js';
import { compileStretcher } from '../../../tools/stretcher/compile.js';
import { levelAt, roughness } from '../../support/measure-sound.js';
import { noiseSource } from '../../support/random.js';
import {
  attackAt,
  chordOf,
  coherenceOf,
  DRUMS,
  decibels,
  deepestDip,
  drumTrack,
  impurityOf,
  loudMaster,
  mixOf,
  peakOf,
  rmsOf,
  SAMPLE_RATE,
  worstAttack,
} from '../../support/stretch-quality.js';

const HITS = [0.2, 0.713, 1.207];
const LENGTH = 1.6;
const CHORD = [220, 277.18, 329.63];
const CASES = [
  { rate: 0.5, quality: 'high' },
  { rate: 0.75, quality: 'high' },
  { rate: 2, quality: 'high' },
  { rate: 0.5, quality: 'cheap' },
  { rate: 2, quality: 'cheap' },
];

const stretched = async (channels, options) => (await stretch({ channels, sampleRate: SAMPLE_RATE }, options)).channels;
/** Without the start and the end, where a chord is cut off. */
const middleOf = (samples) => samples.subarray(0.1 * samples.length, 0.9 * samples.length);

function expectSharp(samples, rate) {
  const times = HITS.map((time) => time / rate);
  const { ahead, rise, off } = worstAttack(samples, times);
  expect(ahead).toBeLessThan(-32);
  expect(rise).toBeLessThan(5);
  expect(off).toBeLessThan(1.5);
}

test('the binary in the sources is what the stretcher compiles to', async () => {
  expect(await compileStretcher()).toBe(STRETCHER_BINARY);
});

describe.each(CASES)('at rate $rate and quality $quality', (options) => {
  const { rate } = options;

  test.each(Object.keys(DRUMS))('a %s is sharp and on time', async (name) => {
    expectSharp((await stretched([drumTrack(DRUMS[name], HITS, LENGTH)], options))[0], rate);
  });

  test('a chord stays clean', async () => {
    const [out] = await stretched([chordOf(CHORD, LENGTH)], options);
    expect(impurityOf(middleOf(out), CHORD)).toBeLessThan(-45);
  });

  // All channels are treated alike, so with one sound in each, what a mix does to either can be seen by itself.
  test.each(['kick', 'snare'])('a %s does not smear over a chord, nor make it dip or click', async (name) => {
    const chord = chordOf(CHORD, LENGTH);
    const [held, drums] = await stretched([chord, drumTrack(DRUMS[name], HITS, LENGTH)], options);
    expect(deepestDip(middleOf(held), CHORD, 0.1)).toBeLessThan(0.5);
    expect(roughness(middleOf(held))).toBeLessThan(2 * roughness(chord));
    expect(Math.max(...HITS.map((time) => attackAt(drums, time / rate).ahead))).toBeLessThan(-32);
  });

  test('a loud master does not clip, and stays loud', async () => {
    const master = loudMaster(LENGTH);
    const [out] = await stretched([master], options);
    expect(peakOf(out)).toBeLessThanOrEqual(1);
    expect(decibels(rmsOf(out) / rmsOf(master))).toBeGreaterThan(-3.5);
  });
});

test.each([-700, 500])('a snare is sharp and on time under a shift of %d cents', async (pitchShiftCents) => {
  expectSharp((await stretched([drumTrack(DRUMS.snare, HITS, LENGTH)], { rate: 0.7, pitchShiftCents }))[0], 0.7);
});

test.each([0, 0.0005, 0.003, 0.012, 0.05])('a snare %d s into a song is sharp and on time', async (time) => {
  const [out] = await stretched([drumTrack(DRUMS.snare, [time], 0.3)], { rate: 0.5 });
  const { ahead, rise, late } = attackAt(
    Float32Array.of(...new Float32Array(0.1 * SAMPLE_RATE), ...out),
    0.1 + 2 * time,
  );
  expect([ahead < -32, rise < 5, Math.abs(late) < 1.5]).toEqual([true, true, true]);
});

test('a bass holds through kicks in its own range', async () => {
  const [bass] = await stretched([chordOf([55, 110], LENGTH, 0.25), drumTrack(DRUMS.kick, HITS, LENGTH)], {
    rate: 0.5,
  });
  expect(deepestDip(middleOf(bass), [55, 110], 0.25)).toBeLessThan(2);
});

test('every hit of a fast roll is heard once', async () => {
  const times = Array.from({ length: 20 }, (_, i) => 0.1 + 0.06 * i);
  const [out] = await stretched([drumTrack(DRUMS.hat, times, LENGTH)], { rate: 0.5 });
  const levelAfter = (time) => rmsOf(out.subarray(time * SAMPLE_RATE, (time + 0.01) * SAMPLE_RATE));
  for (const time of times) {
    const tail = Array.from({ length: 9 }, (_, i) => levelAfter(2 * time + 0.025 + 0.01 * i));
    expect(decibels(Math.max(...tail) / levelAfter(2 * time))).toBeLessThan(-12);
  }
});

test('all channels keep their levels and their coherence, however many there are', async () => {
  const mix = mixOf(chordOf(CHORD, LENGTH), drumTrack(DRUMS.snare, HITS, LENGTH));
  const gains = [1, 0.5, -0.8, 0.1, 0.3];
  const channels = gains.map((gain) => mix.map((sample) => gain * sample));
  const out = await stretched(channels, { rate: 0.6, pitchShiftCents: 100 });
  for (const [i, gain] of gains.entries()) {
    expect((coherenceOf(out[0], out[i]) * rmsOf(out[i])) / rmsOf(out[0])).toBeCloseTo(gain, 4);
    expect(Math.abs(coherenceOf(out[0], out[i]))).toBeCloseTo(1, 5);
  }
});

test('noise keeps its level within 1 dB, and audio that is over full scale is not squashed', async () => {
  const noise = Float32Array.from({ length: SAMPLE_RATE }, noiseSource()).map((sample) => 0.2 * sample);
  expect(Math.abs(decibels(rmsOf((await stretched([noise], { rate: 0.5 }))[0]) / rmsOf(noise)))).toBeLessThan(1);
  const [out] = await stretched([chordOf([440], 1, 3)], { rate: 0.8 });
  expect(levelAt(middleOf(out), 440)).toBeCloseTo(3, 1);
});
