// Sounds that are hard to stretch, and measures of what a stretcher made of them. The tests and bench:deck share them.

import { noiseSource } from './random.js';

export const SAMPLE_RATE = 44_100;
const TURN = 2 * Math.PI;

const frames = (seconds) => Math.round(seconds * SAMPLE_RATE);
export const decibels = (ratio) => 20 * Math.log10(ratio + 1e-9);
const between = (samples, from, to) => samples.subarray(Math.max(0, frames(from)), frames(to));
export const peakOf = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
export const rmsOf = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);
export const mixOf = (...parts) => parts[0].map((_, i) => parts.reduce((sum, part) => sum + part[i], 0));

/** Each gives a drum's sample `t` seconds after it is hit. */
export const DRUMS = {
  kick: (t) => 0.7 * Math.exp(-t / 0.07) * Math.sin(TURN * (50 * t + 3 * (1 - Math.exp(-t / 0.03)))),
  snare: (t, noise) => 0.4 * Math.exp(-t / 0.045) * noise() + 0.3 * Math.exp(-t / 0.03) * Math.sin(TURN * 185 * t),
  hat: (t, noise) => 0.3 * Math.exp(-t / 0.012) * noise() * Math.sin(TURN * 9000 * t),
};

/** A drum that is hit at each of `times`, in seconds. */
export function drumTrack(drum, times, seconds) {
  const [track, noise] = [new Float32Array(frames(seconds)), noiseSource()];
  for (const time of times) {
    const hit = between(track, time, time + 0.7);
    for (let i = 0; i < hit.length; i++) hit[i] += drum(i / SAMPLE_RATE, noise);
  }
  return track;
}

export function chordOf(frequencies, seconds, level = 0.1) {
  const sample = (_, i) =>
    frequencies.reduce((sum, hertz) => sum + Math.sin((TURN * hertz * i) / SAMPLE_RATE + hertz), 0);
  return Float32Array.from({ length: frames(seconds) }, sample).map((value) => level * value);
}

/**
 * Measures the attack within 60 ms of `time`, from where it reaches half of its peak, so that a stretcher's timing does
 * not count against its sharpness. `ahead` is the level from 40 to 3 ms before, in dB against the 20 ms after. `rise` is
 * the ms from 10% to 90% of the peak, and `late` is the ms after `time`.
 */
export function attackAt(samples, time) {
  const around = between(samples, time - 0.06, time + 0.06);
  const peak = peakOf(around);
  const reaches = (share) => time - 0.06 + around.findIndex((sample) => Math.abs(sample) >= share * peak) / SAMPLE_RATE;
  const onset = reaches(0.5);
  const [before, after] = [between(samples, onset - 0.04, onset - 0.003), between(samples, onset, onset + 0.02)];
  return {
    ahead: decibels(rmsOf(before) / rmsOf(after)),
    rise: 1000 * (reaches(0.9) - reaches(0.1)),
    late: 1000 * (onset - time),
  };
}

/** The worst of each measure over the attacks that are due at `times`. */
export function worstAttack(samples, times) {
  const attacks = times.map((time) => attackAt(samples, time));
  const worst = (measure) => Math.max(...attacks.map(measure));
  return {
    ahead: worst(({ ahead }) => ahead),
    rise: worst(({ rise }) => rise),
    off: worst(({ late }) => Math.abs(late)),
  };
}

/** Fits steady tones to `samples`. It gives the amplitude of each, and what is left over, in dB against the whole. */
export function fitTones(samples, frequencies) {
  const window = samples.map((_, i) => 1 - Math.cos((TURN * i) / samples.length));
  const rest = samples.slice();
  const levels = frequencies.map((hertz) => {
    const step = (TURN * hertz) / SAMPLE_RATE;
    let [re, im] = [0, 0];
    for (let i = 0; i < rest.length; i++) {
      re += (2 * rest[i] * window[i] * Math.cos(step * i)) / rest.length;
      im += (2 * rest[i] * window[i] * Math.sin(step * i)) / rest.length;
    }
    for (let i = 0; i < rest.length; i++) rest[i] -= re * Math.cos(step * i) + im * Math.sin(step * i);
    return Math.hypot(re, im);
  });
  return { levels, impurity: decibels(rmsOf(rest) / rmsOf(samples)) };
}

/** What is not the chord, in dB against the whole. It is fitted anew every 200 ms, so a slow drift of phase is no fault. */
export function impurityOf(samples, frequencies) {
  const shares = Array.from({ length: samples.length / frames(0.2) }, (_, i) => {
    return 10 ** (fitTones(between(samples, 0.2 * i, 0.2 * (i + 1)), frequencies).impurity / 20);
  });
  return decibels(rmsOf(shares));
}

/** The most dB by which any note of a chord falls below `level`, in windows of 100 ms that are 25 ms apart. */
export function deepestDip(samples, frequencies, level) {
  let lowest = level;
  for (let start = 0; start + frames(0.1) <= samples.length; start += frames(0.025)) {
    lowest = Math.min(lowest, ...fitTones(samples.subarray(start, start + frames(0.1)), frequencies).levels);
  }
  return decibels(level / lowest);
}

/** The correlation of two channels: 1 if one is the other at another level. */
export function coherenceOf(left, right) {
  return left.reduce((sum, sample, i) => sum + sample * right[i], 0) / left.length / rmsOf(left) / rmsOf(right);
}

/** A band that has been driven into a soft clipper, so that it is as loud as full scale allows. */
export function loudMaster(seconds) {
  const beats = Array.from({ length: Math.floor(seconds / 0.25) }, (_, i) => 0.25 * i);
  const [kicks, snares] = [0, 1].map((side) => beats.filter((_, i) => i % 2 === side));
  const chord = chordOf([55, 220, 277.18, 329.63], seconds);
  const mix = mixOf(chord, drumTrack(DRUMS.kick, kicks, seconds), drumTrack(DRUMS.snare, snares, seconds));
  return mix.map((sample) => Math.tanh(2.5 * sample));
}
