import { expect, test } from 'vitest';
import { Intake } from '../../../src/analysis/evidence/intake.js';
import { Resampler } from '../../../src/analysis/evidence/resampler.js';
import { ScalarKernels } from '../../../src/analysis/kernels/scalar.js';
import { SIMD_BINARY } from '../../../src/analysis/kernels/simd-binary.js';
import { Workspace } from '../../../src/analysis/kernels/workspace.js';
import { BEAT_MODELS } from '../../../src/analysis/network/weights/beat-models.js';
import { complete, Pipeline } from '../../../src/analysis/pipeline.js';
import { compileKernels } from '../../../tools/kernels/compile.js';
import { band, beatsAt, worstError } from './music.js';

test('the binary in the sources is what the kernels compile to', async () => {
  expect(await compileKernels()).toBe(SIMD_BINARY);
});

test('SIMD is used where it runs', () => {
  expect(new Workspace().kernels).not.toBeInstanceOf(ScalarKernels);
  expect(new Workspace(false).kernels).toBeInstanceOf(ScalarKernels);
});

test.each([133.3, (ms: number) => (ms < 12_000 ? 95 + ms / 1000 : 140)])(
  'JavaScript finds the beats that SIMD does',
  (tempo) => {
    const music = band(beatsAt(tempo, 24_000), 22_050);
    const [fast, plain] = [true, false].map((simd) => {
      const space = new Workspace(simd);
      const pipeline = new Pipeline(space, { minTempo: 55, maxTempo: 215 }, BEAT_MODELS);
      const intake = new Intake(space, 22_050, 2, (samples) => pipeline.push(samples));
      complete(intake.push([music, music.map((sample) => -sample / 2)]));
      return complete(pipeline.finish(complete(intake.finish())));
    });
    expect(fast.beats.length).toBeGreaterThan(40);
    expect(worstError(plain.beats, fast.beats)).toBeLessThan(0.01);
    expect(worstError(plain.downbeats, fast.downbeats)).toBeLessThan(0.01);
    expect(worstError(plain.strengths, fast.strengths)).toBeLessThan(0.001);
  },
);

test.each([11_025, 44_100, 48_000, 37_801])(
  'resampling from %d Hz keeps a tone in place and stops one that would alias',
  (rate) => {
    const output: number[] = [];
    const resampler = new Resampler(new Workspace(), rate, (samples) => output.push(...samples));
    const tone = (hertz: number, seconds: number) => Math.sin(2 * Math.PI * hertz * seconds);
    resampler.push(new Float32Array(rate).map((_, i) => tone(3000, i / rate) + tone(5000.5, i / rate)));
    const expected = output.map((_, n) => tone(3000, (n / 8000) * resampler.timeScale));
    expect(worstError(output.slice(20), expected.slice(20))).toBeLessThan(0.01);
    expect(output.length).toBeGreaterThan(7600);
  },
);
