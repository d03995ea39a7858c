import { LiveTracker } from 'beatlock/live';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noiseSource } from '../../support/random.js';
import { clickSamples } from '../../support/signals.js';
import { applause, groove, missOf, talk } from './music.js';

const RATE = 8000;
const song = (tempo, seconds, root?) => groove({ tempo, seconds, sampleRate: RATE, root });
const noise = (seconds, level) => Float32Array.from({ length: seconds * RATE }, noiseSource(7)).map((x) => x * level);

/** The result of each push, with the stream ms at which it began and ended. */
function track(parts, { block = 128, sampleRate = RATE, ...range } = {}) {
  const tracker = new LiveTracker({ sampleRate, ...range });
  const results = [];
  let pushed = 0;
  for (const part of parts) {
    for (let i = 0; i < part.length; i += block) {
      const samples = part.subarray(i, i + block);
      const from = (pushed * 1000) / sampleRate;
      pushed += samples.length;
      results.push({ from, to: (pushed * 1000) / sampleRate, ...tracker.push(samples) });
    }
  }
  return results;
}
const beatsOf = (results, after = 0) => results.flatMap(({ beats }) => beats).filter((time) => time > after);

test.each([84, 100, 122.5, 140])('at %d BPM it is stable within 5 s, and each beat is foretold', (tempo) => {
  const results = track([song(tempo, 16)]);
  const stable = results.find(({ stableTempo }) => stableTempo);
  expect(stable.to).toBeLessThan(5000);
  expect(Math.abs(stable.stableTempo / tempo - 1)).toBeLessThan(0.01);
  expect(Math.abs(results.at(-1).tempo - tempo)).toBeLessThan(0.1);
  const late = results.filter(({ beats }) => beats[0] > 5100 && beats[0] < 15_100);
  expect(Math.abs(late.length - tempo / 6)).toBeLessThan(1);
  for (const { to, beats } of late) {
    expect(Math.abs(missOf(beats[0], tempo))).toBeLessThan(15);
    expect(beats[0] - to).toBeGreaterThan(40);
  }
});

test.each([60, 66, 72, 78])('slow music, at %d BPM, is stable within 5 s too', (tempo) => {
  const { to, stableTempo } = track([song(tempo, 8)], { maxTempo: 100 }).find((result) => result.stableTempo);
  expect(to).toBeLessThan(5000);
  expect(Math.abs(stableTempo / tempo - 1)).toBeLessThan(0.01);
});

test('bare clicks are followed', () => {
  const results = track([clickSamples({ ms: 12_000, every: 500, sampleRate: RATE })]);
  expect(results.at(-1).stableTempo).toBeCloseTo(120, 0);
  expect(Math.max(...beatsOf(results, 5000).map((time) => Math.abs(missOf(time, 120))))).toBeLessThan(15);
});

test('it counts the bar', () => {
  const results = track([song(120, 24)]).filter(({ beats }) => beats[0] > 15_900);
  expect(results.map(({ beatsInBar }) => beatsInBar[0])).toEqual(
    results.map(({ beats }) => (Math.round(beats[0] / 500) % 4) + 1),
  );
});

test.each([
  [128, 96],
  [100, 135],
  [120, 126],
])('it follows a change from %d to %d BPM within 8 s', (before, after) => {
  const results = track([song(before, 30.2), song(after, 12, 98)]).filter(({ to }) => to > 38_200);
  for (const { stableTempo } of results) expect(Math.abs(stableTempo / after - 1)).toBeLessThan(0.01);
  for (const time of beatsOf(results)) expect(Math.abs(missOf(time - 30_200, after))).toBeLessThan(25);
});

test.each([
  ['silence', noise(15, 0), 3000],
  ['faint hiss', noise(15, 0.0005), 3000],
  ['loud noise', noise(15, 0.2), 6000],
  ['talk', talk(15, RATE), 6000],
  ['applause', applause(15, RATE), 6000],
])('it loses the pulse in %s, and finds the next song', (_, sound, within) => {
  const results = track([song(120, 10), sound, song(100, 6)]);
  const gap = results.filter(({ to }) => to > 10_000 + within && to <= 25_000);
  expect(gap.filter(({ tempo, stableTempo, beats }) => tempo || stableTempo || beats.length)).toEqual([]);
  expect(results.at(-1).stableTempo).toBeCloseTo(100, 0);
});

test('it keeps the pulse of a song that is talked over', () => {
  const voice = talk(20, RATE);
  const results = track([song(120, 10), song(120, 20).map((sample, i) => sample + voice[i])]);
  expect(results.filter(({ to, tempo }) => to > 5000 && !(Math.abs(tempo - 120) < 2))).toEqual([]);
});

test('noise and a held tone have no pulse', () => {
  const tone = Float32Array.from({ length: 20 * RATE }, (_, i) => 0.5 * Math.sin(i / 4));
  for (const sound of [noise(20, 0.3), tone]) expect(beatsOf(track([sound]))).toEqual([]);
});

test('a break of three beats is bridged', () => {
  const beats = beatsOf(track([song(120, 16).fill(0, 10 * RATE, 11.5 * RATE)]), 8100).filter((time) => time < 15_100);
  expect(beats.map((time) => Math.round(time / 100))).toEqual(Array.from({ length: 14 }, (_, i) => 85 + 5 * i));
});

test('gain changes nothing, and the range picks the octave', () => {
  const music = song(140, 8);
  expect(track([music.map((x) => x / 1000)]).at(-1).tempo).toBeCloseTo(track([music]).at(-1).tempo, 2);
  expect(track([music], { maxTempo: 100 }).at(-1).tempo).toBeCloseTo(70, 0);
  for (const { tempo } of track([music], { minTempo: 100, maxTempo: 138 })) expect(tempo ?? 0).toBeLessThanOrEqual(138);
});

test('at any rate, how the samples are cut changes nothing, and no beat is earlier than its push', () => {
  const rates = fc.constantFrom(8000, 11_025, 22_050, 44_100, 48_000, 12_345.6);
  const check = (sampleRate, block) => {
    const music = groove({ tempo: 125, seconds: 5, sampleRate });
    const results = track([music], { sampleRate, block });
    for (const { from, beats } of results) for (const time of beats) expect(time).toBeGreaterThanOrEqual(from);
    expect(beatsOf(results)).toEqual(beatsOf(track([music], { sampleRate, block: music.length })));
    expect(results.at(-1).tempo).toBeCloseTo(125, 0);
  };
  fc.assert(fc.property(rates, fc.integer({ min: 7, max: 9000 }), check), { seed: 5, numRuns: 8 });
});

test('bad input is refused by name, and leaves the tracker working', () => {
  expect(() => new LiveTracker({})).toThrow(/sampleRate must be a number/);
  expect(() => new LiveTracker({ samplerate: RATE })).toThrow(/did you mean 'sampleRate'/);
  const tracker = new LiveTracker({ sampleRate: RATE });
  expect(() => tracker.push([new Float32Array(8)])).toThrow(/Float32Array of one channel/);
  expect(() => tracker.push(Float32Array.of(0, Number.NaN))).toThrow(/samples\[1\] must be/);
  expect(tracker.push(new Float32Array(0))).toMatchObject({ tempo: null, confidence: 0, beats: [] });
  expect(tracker.push(song(120, 6)).tempo).toBeCloseTo(120, 0);
});
