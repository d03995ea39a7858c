import { type Analysis, Analyzer, analyze } from 'beatlock/analysis';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../support/random.js';
import { band, beatsAt, clicks, worstError } from './music.js';

const RATES = [8000, 11_025, 22_050, 32_000, 44_056, 44_100.5, 48_000, 96_000, 192_000];

function expectSame(found: Analysis, expected: Analysis): void {
  expect(Math.abs((found.tempo ?? 0) - (expected.tempo ?? Infinity))).toBeLessThan(0.05);
  expect(worstError(found.beats, expected.beats)).toBeLessThan(10);
  expect(worstError(found.downbeats, expected.downbeats)).toBeLessThan(10);
}

test.each([3000, ...RATES, 768_000])('beats are on the clicks at %d Hz', async (sampleRate) => {
  const beats = beatsAt(123.45, 10_000);
  const found = await analyze({ channels: [clicks(beats, sampleRate)], sampleRate });
  expect(worstError(found.beats, beats)).toBeLessThan(3);
});

test('the workspace has room for the most awkward rate with the widest range', async () => {
  const sampleRate = 767_975;
  const samples = clicks(
    beatsAt((ms) => (ms < 4000 ? 120 : 170), 7000),
    sampleRate,
  );
  const found = await analyze({ channels: [samples], sampleRate }, { minTempo: 20, maxTempo: 400 });
  expect(found.tempo).not.toBeNull();
});

describe.each([
  ['steady', 117.3],
  ['played', (ms: number) => 104 + 5 * Math.sin(ms / 2500)],
])('%s music gives the same answer', async (_, tempo) => {
  const beats = beatsAt(tempo, 20_000);
  const music = band(beats, 44_100);
  const expected = await analyze({ channels: [music], sampleRate: 44_100 });
  const times = (gain: number) => music.map((sample) => sample * gain);
  const silence = new Float32Array(music.length);

  test.each(RATES)('at %d Hz', async (sampleRate) => {
    expectSame(await analyze({ channels: [band(beats, sampleRate)], sampleRate }), expected);
  });

  test.each([
    ['in stereo', () => [music, music]],
    ['out of phase', () => [music, times(-1)]],
    ['on the right only', () => [silence, music]],
    ['in the centre of 5.1', () => [silence, silence, music, silence, silence, silence]],
    ['in four channels that cancel', () => [music, times(-0.5), times(0.25), times(-0.75)]],
    ['100 dB down', () => [times(1e-5)]],
    ['at the scale of 16-bit integers', () => [times(32_768)]],
    ['in 8 bits', () => [music.map((sample) => Math.round(sample * 127) / 127)]],
    ['with an offset', () => [music.map((sample) => sample + 0.3)]],
  ])('%s', async (_, channels) => {
    expectSame(await analyze({ channels: channels(), sampleRate: 44_100 }), expected);
  });
});

test('Analyzer gives exactly what analyze does, however the audio is cut up', async () => {
  const random = seeded(5);
  const left = band(beatsAt(131, 8000), 22_050);
  const channels = [left, left.map((sample) => (random() - 0.5) / 50 - sample)];
  const expected = JSON.stringify(await analyze({ channels, sampleRate: 22_050 }));
  const cutUp = (cuts: number[]) => {
    const analyzer = new Analyzer({ sampleRate: 22_050 });
    const ends = [...cuts.toSorted((a, b) => a - b), left.length];
    for (const [i, end] of ends.entries()) {
      const piece = channels.map((channel) => channel.slice(ends[i - 1] ?? 0, end));
      analyzer.push(piece);
      for (const channel of piece) channel.fill(Number.NaN);
    }
    expect(JSON.stringify(analyzer.finish())).toBe(expected);
  };
  fc.assert(fc.property(fc.array(fc.nat(left.length), { maxLength: 200, size: 'max' }), cutUp), {
    seed: 1,
    numRuns: 20,
  });
});
