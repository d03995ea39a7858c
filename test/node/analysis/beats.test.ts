import { analyze } from 'beatlock/analysis';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BeatGrid } from '../../../src/time/beat-grid.js';
import { seeded } from '../../support/random.js';
import { band, beatsAt, clicks, PATTERNS, worstError } from './music.js';

const RATE = 8000;
const of = (samples: Float32Array, options = {}) => analyze({ channels: [samples], sampleRate: RATE }, options);
const everyNth = (beats: number[], n: number, first = 0) => beats.filter((_, i) => i % n === first);

describe('sequenced music', () => {
  test.each([56, 60, 72.5, 90, 100, 120, 128.37, 150, 174, 200, 212])(
    'clicks at %d BPM get an exact grid',
    async (tempo) => {
      const beats = beatsAt(tempo, 30_000);
      const found = await of(clicks(beats, RATE));
      expect(found.steady).toBe(true);
      expect(Math.abs((found.tempo ?? 0) / tempo - 1)).toBeLessThan(1e-4);
      expect(worstError(found.beats, beats)).toBeLessThan(3);
      expect(found.confidence).toBeGreaterThan(0.9);
      expect(found.downbeats).toEqual(everyNth(found.beats, 4));
    },
  );

  test.each([
    ['a ballad', 70, PATTERNS.rock],
    ['rock', 100, PATTERNS.rock],
    ['fast rock', 140, PATTERNS.rock],
    ['house', 124.6, PATTERNS.house],
    ['trance', 150, PATTERNS.house],
    ['drum and bass', 175, PATTERNS.drumAndBass],
    ['a waltz', 138, PATTERNS.waltz],
  ])('%s comes out at its own tempo, %d, with its bars', async (_, tempo, pattern) => {
    const beats = beatsAt(tempo, 40_000);
    const meter = pattern.kick.length / 4;
    const found = await of(band(beats, RATE, pattern));
    expect(found.tempo).toBeCloseTo(tempo, 1);
    expect(found.signature).toBe(`${meter}/4`);
    expect(worstError(found.beats, beats)).toBeLessThan(5);
    expect(worstError(found.downbeats, everyNth(beats, meter))).toBeLessThan(5);
  });

  test.each([3, 4])('a metronome accented in %d gives that signature', async (meter) => {
    const beats = beatsAt(110, 20_000);
    const found = await of(clicks(beats, RATE, meter));
    expect(found.signature).toBe(`${meter}/4`);
    expect(worstError(found.downbeats, everyNth(beats, meter))).toBeLessThan(3);
  });

  test.each([3, 4])('a metronome in %d whose accent is only higher gives its downbeats', async (meter) => {
    const beats = beatsAt(110, 20_000);
    const found = await of(clicks(beats, RATE, meter, 1));
    expect(worstError(found.downbeats, everyNth(beats, meter))).toBeLessThan(3);
  });

  test('the grid is carried through an intro with no drums and a silent break', async () => {
    const beats = beatsAt(126.3, 70_000);
    const samples = band(beats, RATE, PATTERNS.house, (ms) => ms < 15_000).fill(0, 35 * RATE, 47 * RATE);
    const found = await of(samples);
    expect(found.steady).toBe(true);
    expect(worstError(found.beats, beats)).toBeLessThan(5);
    const strengthAt = (ms: number) => found.strengths[beats.findIndex((beat) => beat > ms)];
    expect(strengthAt(41_000)).toBeLessThan(strengthAt(25_000) / 2);
  });

  test.each([0, 5000])('the first beat is where the music starts, at %d ms', async (first) => {
    const found = await of(band(beatsAt(120, 25_000, first), RATE));
    expect(Math.abs(found.firstBeat - first)).toBeLessThan(3);
    expect(found.firstBeat).toBeGreaterThanOrEqual(0);
  });

  test('beats before the first downbeat are a pickup', async () => {
    const found = await of(band(beatsAt(120, 30_000), RATE).subarray(RATE));
    expect(found.grid?.pickup).toBe(2);
    expect(found.grid?.positionOf('bar 1')).toBeCloseTo(found.downbeats[0]);
  });
});

describe('a tempo that moves', () => {
  test.each([
    ['sways by 3%', (ms: number) => 112 * (1 + 0.03 * Math.sin(ms / 3000))],
    ['creeps up by 2%', (ms: number) => 120 + (2.4 * ms) / 60_000],
    ['rises from 90 to 140', (ms: number) => 90 + (50 * ms) / 60_000],
    ['steps from 124 to 126', (ms: number) => (ms < 35_000 ? 124 : 126)],
    ['steps from 100 to 140', (ms: number) => (ms < 30_000 ? 100 : 140)],
    ['steps from 120 to 90', (ms: number) => (ms < 40_000 ? 120 : 90)],
    ['steps from 100 to 150', (ms: number) => (ms < 40_000 ? 100 : 150)],
    ['changes for the last ten seconds', (ms: number) => (ms < 50_000 ? 128 : 110)],
  ])('is followed when it %s', async (_, tempoAt) => {
    const beats = beatsAt(tempoAt, 60_000);
    for (const samples of [clicks(beats, RATE), band(beats, RATE)]) {
      const found = await of(samples);
      expect(found.steady).toBe(false);
      expect(worstError(found.beats, beats)).toBeLessThan(5);
    }
  });

  test.each([30, 45, 140, -30])('is followed when clicks slip by %d ms, as at an edit', async (slip) => {
    const beats = beatsAt(125, 120_000).map((ms) => (ms < 84_000 ? ms : ms + slip));
    expect(worstError((await of(clicks(beats, RATE))).beats, beats)).toBeLessThan(5);
  });

  test('is reported as the tempo that lasts longest', async () => {
    const found = await of(
      band(
        beatsAt((ms) => (ms < 20_000 ? 140 : 104), 60_000),
        RATE,
      ),
    );
    expect(found.tempo).toBeCloseTo(104, 0);
    expect(found.candidates.some(({ tempo }) => Math.abs(tempo - 140) < 2)).toBe(true);
  });
});

describe('the tempo range', () => {
  const music = band(beatsAt(140, 30_000), RATE, PATTERNS.house);

  test.each([
    [{ maxTempo: 100 }, 70],
    [{ minTempo: 200 }, 280],
    [{ minTempo: 20, maxTempo: 40 }, 35],
    [{ minTempo: 139, maxTempo: 141 }, 140],
    [{ minTempo: 70, maxTempo: 139.5 }, 70],
    [{ minTempo: 20, maxTempo: 400 }, 140],
  ])('%o gives %d', async (range, tempo) => {
    expect((await of(music, range)).tempo).toBeCloseTo(tempo, 1);
  });

  test('is never left, even when the music has no tempo within it', async () => {
    const { tempo, confidence, candidates } = await of(music, { minTempo: 120, maxTempo: 125 });
    for (const each of [tempo, ...candidates.map((candidate) => candidate.tempo)]) {
      expect(each).toBeGreaterThanOrEqual(120);
      expect(each).toBeLessThanOrEqual(125);
    }
    expect(confidence).toBeLessThan(0.5);
  });
});

describe('no pulse', () => {
  const noise = (seed: number, seconds: number, pole: number) => {
    const random = seeded(seed);
    let last = 0;
    return new Float32Array(seconds * RATE).map(() => {
      last = last * pole + (random() - 0.5) * (1 - pole);
      return last;
    });
  };

  test.each([
    ['no samples', new Float32Array(0)],
    ['one sample', Float32Array.of(1)],
    ['silence', new Float32Array(20 * RATE)],
    ['a constant', new Float32Array(20 * RATE).fill(0.5)],
    ['a tone', new Float32Array(20 * RATE).map((_, i) => Math.sin(i * 0.3456))],
    ['a little white noise', noise(1, 4, 0)],
    ['white noise', noise(2, 60, 0)],
    ['brown noise', noise(3, 60, 0.99)],
    ['a second of music', band(beatsAt(180, 3000), RATE).subarray(0, RATE)],
    ['two clicks', clicks([1000, 9000], RATE)],
  ])('is found in %s', async (_, samples) => {
    expect(await of(samples)).toMatchObject({
      tempo: null,
      confidence: 0,
      grid: null,
      beats: [],
      strengths: [],
      downbeats: [],
      candidates: [],
    });
  });
});

test.each([120, (ms: number) => 115 + ms / 2000])(
  'the fields agree with each other and with the stored grid',
  async (tempo) => {
    const found = await of(band(beatsAt(tempo, 30_000), RATE));
    const grid = BeatGrid.fromJSON(JSON.stringify(found.grid));
    expect(
      worstError(
        found.beats.map((_, beat) => grid.positionOf(beat)),
        found.beats,
      ),
    ).toBeLessThan(1e-6);
    expect(found.downbeats.map((ms) => grid.at(ms).beatInBar)).toEqual(found.downbeats.map(() => 1));
    expect(found.firstBeat).toBe(found.beats[0]);
    expect(found.strengths.filter((strength) => strength >= 0 && strength <= 1)).toHaveLength(found.beats.length);
    expect(found.candidates[0]).toEqual({ tempo: found.tempo, score: 1 });
    expect(found.candidates.length).toBeGreaterThan(1);
    expect(found.candidates).toEqual(found.candidates.toSorted((a, b) => b.score - a.score));
  },
);

test('any rhythm under any range gives rising beats, a tempo in range and a grid through them', async () => {
  const gaps = fc.array(fc.integer({ min: 20, max: 1200 }), { minLength: 1, maxLength: 6 });
  const tempo = fc.integer({ min: 20, max: 400 });
  const holds = async (pattern: number[], count: number, a: number, b: number) => {
    const times = [0];
    for (let i = 0; i < count; i++) times.push(times[i] + pattern[i % pattern.length] * (1 + i / 200));
    const [minTempo, maxTempo] = [Math.min(a, b), Math.max(a, b)];
    const found = await of(clicks(times, RATE), { minTempo, maxTempo });
    expect(found.grid === null).toBe(found.tempo === null);
    if (!found.grid || !found.tempo) return;
    expect(found.tempo >= minTempo && found.tempo <= maxTempo).toBe(true);
    expect(found.confidence >= 0 && found.confidence <= 1).toBe(true);
    expect(found.beats.every((ms, i) => ms >= 0 && (!i || ms > found.beats[i - 1]))).toBe(true);
    expect(
      worstError(
        found.beats.map((ms) => found.grid?.nearest(ms) ?? -1),
        found.beats,
      ),
    ).toBeLessThan(1e-6);
  };
  await fc.assert(fc.asyncProperty(gaps, fc.integer({ min: 0, max: 40 }), tempo, tempo, holds), {
    seed: 1,
    numRuns: 100,
  });
});
