/** Test music whose beats are known. Every sound is a sum of sines, so it is the same music at any sample rate. */

import { seeded } from '../../support/random.js';

/** Beats in ms from `first` up to `end`, at the tempo that `tempoAt` gives for each. */
export function beatsAt(tempo: number | ((ms: number) => number), end: number, first = 250): number[] {
  const beats: number[] = [];
  for (let ms = first; ms < end; ms += 60_000 / (typeof tempo === 'number' ? tempo : tempo(ms))) beats.push(ms);
  return beats;
}

function partials(sampleRate: number, hertz: number[], decay: number, gain: number): Float32Array {
  const sound = new Float32Array(Math.round(5 * decay * sampleRate));
  for (const [k, frequency] of hertz.entries()) {
    if (frequency > 0.45 * sampleRate) continue;
    for (let i = 0; i < sound.length; i++) sound[i] += Math.sin((2 * Math.PI * frequency * i) / sampleRate + k * k);
  }
  return sound.map((sample, i) => (sample * gain * Math.exp(-i / sampleRate / decay)) / Math.sqrt(hertz.length));
}

function strike(samples: Float32Array, sampleRate: number, ms: number, sound: Float32Array): void {
  const start = Math.round((ms * sampleRate) / 1000);
  for (let i = 0; i < sound.length && start + i < samples.length; i++) samples[start + i] += sound[i];
}

/** A metronome, with a higher click, `gain` times as loud, on every `accent`th beat if that is given. */
export function clicks(beats: number[], sampleRate: number, accent = 0, gain = 2): Float32Array {
  const samples = new Float32Array(Math.round(((beats[beats.length - 1] + 200) * sampleRate) / 1000));
  const [low, high] = [partials(sampleRate, [1000], 0.005, 0.4), partials(sampleRate, [1500], 0.005, 0.4 * gain)];
  for (const [i, ms] of beats.entries()) strike(samples, sampleRate, ms, i % accent === 0 ? high : low);
  return samples;
}

/** A bar of each drum, in sixteenths. */
export const PATTERNS = {
  rock: { kick: 'x.......x.x.....', snare: '....x.......x...', hat: 'x.x.x.x.x.x.x.x.' },
  house: { kick: 'x...x...x...x...', snare: '....x.......x...', hat: '..x...x...x...x.' },
  drumAndBass: { kick: 'x.........x.....', snare: '....x.......x...', hat: 'x.x.x.x.x.x.x.x.' },
  waltz: { kick: 'x...........', snare: '....x...x...', hat: 'x...x...x...' },
};

/** Drums, and a chord with its bass that changes every bar. The first beat is a downbeat. */
export function band(
  beats: number[],
  sampleRate: number,
  pattern = PATTERNS.rock,
  drumsRest: (ms: number) => boolean = () => false,
): Float32Array {
  const random = seeded(1);
  const rattle = (low: number, high: number) => Array.from({ length: 40 }, () => low + random() * (high - low));
  const sweep = (seconds: number): number => 2 * Math.PI * (50 * seconds + 3 * (1 - Math.exp(-seconds / 0.02)));
  const drums = {
    kick: Float32Array.from(
      { length: 0.3 * sampleRate },
      (_, i) => 0.4 * Math.sin(sweep(i / sampleRate)) * Math.exp(-i / sampleRate / 0.06),
    ),
    snare: partials(sampleRate, [190, 190, 330, ...rattle(300, 6000)], 0.04, 0.25),
    hat: partials(sampleRate, rattle(2500, 12_000), 0.012, 0.1),
  };
  const chords = [0, -4, 3, -2].map((root, i) => {
    const pitches = [-24, -12, 0, i ? 4 : 3, 7, 12, 19].map((step) => 220 * 2 ** ((root + step) / 12));
    return partials(sampleRate, pitches, 0.4, 0.15);
  });
  const samples = new Float32Array(Math.round(((beats[beats.length - 1] + 200) * sampleRate) / 1000));
  const steps = pattern.kick.length;
  for (let step = 0; step <= 4 * (beats.length - 1); step++) {
    const beat = step >> 2;
    const ms = beats[beat] + (step % 4 && ((beats[beat + 1] - beats[beat]) * (step % 4)) / 4);
    if (step % steps === 0) strike(samples, sampleRate, ms, chords[(step / steps) % 4]);
    for (const name of ['kick', 'snare', 'hat'] as const) {
      if (pattern[name][step % steps] === 'x' && !drumsRest(ms)) strike(samples, sampleRate, ms, drums[name]);
    }
  }
  return samples;
}

/** The furthest that any beat is from its counterpart, in ms. Infinite if their numbers differ. */
export function worstError(found: readonly number[], truth: readonly number[]): number {
  return found.length === truth.length ? Math.max(...found.map((ms, i) => Math.abs(ms - truth[i]))) : Infinity;
}
