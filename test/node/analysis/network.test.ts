import { expect, test } from 'vitest';
import { Network } from '../../../src/analysis/evidence/network.js';
import { OnsetFeatures } from '../../../src/analysis/evidence/onset-features.js';
import { WEIGHTS } from '../../../src/analysis/evidence/weights.js';
import { fromBase64 } from '../../../src/analysis/kernels/base64.js';
import { Workspace } from '../../../src/analysis/kernels/workspace.js';
import { complete } from '../../../src/analysis/pipeline.js';
import { worstError } from './music.js';
import expected from './network.json';

/** The signal of tools/training/export.py. */
const signal = new Float32Array(32_000).map((_, n) => {
  const since = n % 3700;
  return Math.sin((since * since) / 3000 + (since * (1 + (Math.floor(n / 3700) % 4))) / 9) * Math.exp(-since / 900);
});

test.each([true, false])('the features and the network give what they gave in training (SIMD: %s)', (simd) => {
  const space = new Workspace(simd);
  const network = new Network(space, fromBase64(WEIGHTS));
  const features = new OnsetFeatures(space, (frames, count) => network.push(frames, count));
  features.push(signal);
  features.flush();
  complete(network.flush());
  expect(worstError([...network.beat.values], expected.beat)).toBeLessThan(0.005);
  expect(worstError([...network.downbeat.values], expected.downbeat)).toBeLessThan(0.005);
});

test('a frame of features comes as soon as its window is full', () => {
  let frames = 0;
  const features = new OnsetFeatures(new Workspace(), (_, count) => {
    frames += count;
  });
  const counts = [255, 1, 159, 1].map((length) => {
    features.push(signal.subarray(0, length));
    return frames;
  });
  expect(counts).toEqual([0, 1, 1, 2]);
});

test('the weights take less than 150 KB', () => {
  expect(WEIGHTS.length).toBeLessThan(150_000);
});
