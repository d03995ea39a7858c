import { expect, test } from 'vitest';
import { FRAME_SIZE, OnsetFeatures } from '../../../src/analysis/evidence/onset-features.js';
import { fromBase64 } from '../../../src/analysis/kernels/base64.js';
import { Workspace } from '../../../src/analysis/kernels/workspace.js';
import { Network } from '../../../src/live/tracker/network.js';
import { WEIGHTS } from '../../../src/live/tracker/weights.js';
import expected from './network.json';

// If the onset features change, this fails until the network is trained on them: see tools/training/live.py.
test.each([true, false])('features and network give what they gave in training, with SIMD %s', (simd) => {
  const space = new Workspace(simd);
  const network = new Network(space, fromBase64(WEIGHTS));
  const steps: number[][] = [];
  const { beats, downbeat, phase, tempo } = network.guess;
  const features = new OnsetFeatures(space, (frames, count) => {
    for (let i = 0; i < count; i++) {
      if (network.push(frames + i * FRAME_SIZE)) steps.push([...beats, ...downbeat, ...phase, ...tempo]);
    }
  });
  features.push(
    Float32Array.from({ length: 80_000 }, (_, i) => Math.sin((i % 3900) ** 2 / 2500) * Math.exp(-(i % 3900) / 700)),
  );
  for (const [i, row] of expected.entries()) {
    const used = row.toSpliced(5, 3).toSpliced(2, 2);
    expect(Math.max(...used.map((value, j) => Math.abs(value - steps[4 + 60 * i][j])))).toBeLessThan(0.01);
  }
});
