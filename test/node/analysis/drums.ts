import type { Hit } from '../../../src/analysis/index.js';
import { seeded } from '../../support/random.js';
import { band, PATTERNS } from './music.js';

/** The strokes of a pattern on these beats. */
export function strokesOf(beats: number[], pattern: typeof PATTERNS.rock): Hit[] {
  return Array.from({ length: 4 * (beats.length - 1) }).flatMap((_, step) =>
    (['kick', 'snare', 'hat'] as const)
      .filter((drum) => pattern[drum][step % 16] === 'x')
      .map((drum) => ({ position: beats[0] + ((beats[1] - beats[0]) * step) / 4, drum, strength: 1 })),
  );
}

/** A drum machine of sines and noise, over chords and a bass that is plucked on every off-beat. */
export function drummer(strokes: Hit[], beats: number[], sampleRate: number): Float32Array {
  const samples = band(beats, sampleRate, PATTERNS.rock, () => true);
  const random = seeded(7);
  const sine = (cycles: number) => Math.sin(2 * Math.PI * cycles);
  const play = (ms: number, gain: number, sound: (seconds: number) => number) => {
    const start = Math.round((ms * sampleRate) / 1000);
    for (let i = 0; i < 0.4 * sampleRate && start + i < samples.length; i++)
      samples[start + i] += gain * sound(i / sampleRate);
  };
  const noise = [0, 0, 0];
  const hiss = () => {
    noise.unshift(random() - 0.5);
    noise.pop();
    return noise[0] - 2 * noise[1] + noise[2];
  };
  const sounds = {
    kick: (t: number) => 0.5 * sine(50 * t + 3 * (1 - Math.exp(-t / 0.02))) * Math.exp(-t / 0.07),
    snare: (t: number) => 0.6 * (random() - 0.5) * Math.exp(-t / 0.05) + 0.25 * sine(190 * t) * Math.exp(-t / 0.04),
    hat: (t: number) => 0.12 * hiss() * Math.exp(-t / 0.02),
  };
  for (const { position, drum, strength } of strokes) play(position, strength, sounds[drum]);
  const bass = (t: number) =>
    (sine(55 * t) + sine(110 * t) / 2 + sine(165 * t) / 3) * Math.min(1, t / 0.004) * Math.exp(-t / 0.08);
  for (const ms of beats.slice(0, -1)) play(ms + (beats[1] - beats[0]) / 2, 0.2, bass);
  return samples;
}
