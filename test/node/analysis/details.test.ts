import { describe, expect, test } from 'vitest';
import { labelOf } from '../../../src/analysis/details/labels.js';
import { Analyzer, analyze } from '../../../src/analysis/index.js';
import { seeded } from '../../support/random.js';
import { drummer, strokesOf } from './drums.js';
import { band, beatsAt, PATTERNS, worstError } from './music.js';

const RATE = 44_100;
const BOTH = { hits: true, sections: true };
const mono = (samples: Float32Array, sampleRate = RATE) => ({ channels: [samples], sampleRate });
const joined = (parts: Float32Array[]) => {
  const whole = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => {
    whole.set(part, at);
    return at + part.length;
  }, 0);
  return whole;
};

describe('hits', () => {
  const beats = beatsAt(112, 12_000);

  test.each([
    ['rock', 44_100],
    ['house', 48_000],
    ['drumAndBass', 22_050],
    ['rock', 37_813],
  ] as const)('of %s at %d Hz are all found, on their attacks, under a bass and chords', async (name, rate) => {
    const strokes = strokesOf(beats, PATTERNS[name]);
    const { hits = [] } = await analyze(mono(drummer(strokes, beats, rate), rate), { hits: true });
    const timesOf = (list: typeof hits, drum: string) =>
      list.filter((hit) => hit.drum === drum).map((hit) => hit.position);
    const isNear = (ms: number, times: number[]) => times.some((time) => Math.abs(time - ms) < 10);
    for (const drum of ['kick', 'snare', 'hat']) {
      const [found, truth] = [timesOf(hits, drum), timesOf(strokes, drum)];
      expect(truth.filter((ms) => !isNear(ms, found))).toEqual([]);
    }
    // A band's threshold would take each of the 21 bass notes for a kick, and each snare for a hat.
    expect(hits.length - strokes.length).toBeLessThan(8);
    expect(hits).toEqual(hits.toSorted((a, b) => a.position - b.position));
  });

  test('have strengths that follow how hard the drum is struck', async () => {
    const strokes = beats
      .slice(1)
      .map((position, i) => ({ position, drum: 'snare' as const, strength: i % 2 ? 1 : 0.5 }));
    const { hits = [] } = await analyze(mono(drummer(strokes, beats, RATE)), { hits: true });
    const strengths = hits.filter(({ drum }) => drum === 'snare').map(({ strength }) => strength);
    expect(strengths.map((strength) => (strength > 0.6 ? 1 : 0.5))).toEqual(strokes.map(({ strength }) => strength));
    expect([Math.min(...strengths) > 0.3, Math.max(...strengths)]).toEqual([true, 1]);
  });

  test('include a stroke that no other bar has, and not one that only this bar lacks', async () => {
    const regular = strokesOf(beats, PATTERNS.rock).filter(
      ({ drum, position }) => drum !== 'kick' || position !== beats[8],
    );
    const extra = { position: (beats[13] + beats[14]) / 2, drum: 'snare' as const, strength: 1 };
    const { hits = [] } = await analyze(mono(drummer([...regular, extra], beats, RATE)), { hits: true });
    const drumsAt = (ms: number) => hits.filter(({ position }) => Math.abs(position - ms) < 30).map(({ drum }) => drum);
    expect(drumsAt(extra.position)).toContain('snare');
    expect(drumsAt(beats[8])).toEqual(['hat']);
  });

  test('are next to none where a plucked bass and chords play alone', async () => {
    const { hits } = await analyze(mono(drummer([], beats, RATE)), { hits: true });
    expect(hits?.length).toBeLessThan(2);
  });
});

describe('sections', () => {
  /** Eight bars at 120 BPM. */
  const part = (pattern: typeof PATTERNS.rock, gain: number, quiet = false) =>
    band(beatsAt(120, 16_001, 0), 22_050, pattern, () => quiet)
      .subarray(0, 16 * 22_050)
      .map((sample) => sample * gain);
  const [verse, chorus, bridge] = [part(PATTERNS.rock, 0.35), part(PATTERNS.house, 1), part(PATTERNS.rock, 0.3, true)];

  test('cover the song, start on its bar lines, and name its repeats and its choruses', async () => {
    const song = mono(joined([verse, chorus, verse, chorus, bridge, chorus]), 22_050);
    const { sections = [], energy = [], beats, downbeats, hits } = await analyze(song, { sections: true });
    expect(sections.map(({ label }) => label).join('')).toBe('ABABCB');
    expect(sections.map(({ peak }) => peak)).toEqual([false, true, false, true, false, true]);
    const starts = sections.map(({ start }) => start);
    expect(worstError(starts, [0, 16_000, 32_000, 48_000, 64_000, 80_000])).toBeLessThan(10);
    expect(downbeats).toEqual(expect.arrayContaining(starts.slice(1)));
    expect([0, ...sections.map(({ end }) => end)]).toEqual([...starts, 96_000]);
    expect(energy).toHaveLength(beats.length);
    expect([Math.min(...energy) >= 0, Math.max(...energy)]).toEqual([true, 1]);
    expect(sections[1].energy).toBeGreaterThan(sections[0].energy + 0.2);
    expect(sections[0].energy).toBeGreaterThan(sections[4].energy);
    expect(hits).toBeUndefined();
  });

  test('of a song that never changes have one label and no peak', async () => {
    const { sections = [] } = await analyze(mono(joined([verse, verse, verse, verse, verse]), 22_050), {
      sections: true,
    });
    expect(new Set(sections.map(({ label, peak }) => `${label} ${peak}`))).toEqual(new Set(['A false']));
  });

  test('have labels beyond Z', () => expect([0, 25, 26, 27, 52].map(labelOf)).toEqual(['A', 'Z', 'AA', 'AB', 'BA']));
});

test('details are there only if asked for, and change nothing else', async () => {
  const song = mono(band(beatsAt(128, 20_000), RATE));
  const { hits, sections, energy, ...rest } = await analyze(song, BOTH);
  expect([hits, sections, energy].every((list) => list?.length)).toBe(true);
  expect(await analyze(song)).toStrictEqual(rest);
  expect(rest).toMatchObject({ version: 1, duration: (1000 * song.channels[0].length) / RATE });
});

test('an Analyzer finds the same details, however the audio is cut up', async () => {
  const [samples, random] = [band(beatsAt(128, 20_000), RATE), seeded(3)];
  const analyzer = new Analyzer({ sampleRate: RATE, ...BOTH });
  for (let from = 0, size = 0; from < samples.length; from += size) {
    size = Math.floor(random() ** 4 * 60_000);
    analyzer.push([samples.subarray(from, from + size)]);
  }
  expect(analyzer.finish()).toEqual(await analyze(mono(samples), BOTH));
});

test.each([3000, 8000, 11_025, 192_000, 768_000])('details are finite and within the audio at %d Hz', async (rate) => {
  const { hits = [], energy = [], duration = 0 } = await analyze(mono(band(beatsAt(128, 5000), rate), rate), BOTH);
  expect(hits.length).toBeGreaterThan(4);
  expect(
    hits.every(({ position, strength }) => position >= 0 && position < duration && strength > 0 && strength <= 1),
  ).toBe(true);
  expect(energy.every((value) => value >= 0 && value <= 1)).toBe(true);
});

test.each([0, 10, 3 * RATE])(
  '%d samples of silence have no hits, and one section unless they are none',
  async (length) => {
    const { hits, sections, energy } = await analyze(mono(new Float32Array(length)), BOTH);
    const whole = { start: 0, end: (1000 * length) / RATE, label: 'A', energy: 0, peak: false };
    expect({ hits, sections, energy }).toEqual({ hits: [], sections: length ? [whole] : [], energy: [] });
  },
);

test('an option that is not a boolean is refused by name', async () => {
  await expect(analyze(mono(new Float32Array(10)), { hits: 'yes' as never })).rejects.toThrow(/hits must be a boolean/);
  expect(() => new Analyzer({ sampleRate: RATE, sections: 1 as never })).toThrow(/sections must be a boolean/);
});
