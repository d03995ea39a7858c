import { describe, expect, test } from 'vitest';
import { barFrames, halfBeats } from '../../../src/analysis/beats/bar-features.js';
import { BRIGHT_FRAMING } from '../../../src/analysis/details/wide-band.js';
import { type Framing, OnsetFeatures } from '../../../src/analysis/evidence/onset-features.js';
import { Spectra } from '../../../src/analysis/evidence/spectra.js';
import { Workspace } from '../../../src/analysis/kernels/workspace.js';
import { FRAME_SIZE } from '../../../src/analysis/network/model.js';
import { complete } from '../../../src/analysis/pipeline.js';
import { worstError } from './music.js';
import expected from './trained/features.json';

/** The signal of tools/training/fixture.py. */
const signal = new Float32Array(32_000).map((_, n) => {
  const since = n % 3700;
  return Math.sin((since * since) / 3000 + (since * (1 + (Math.floor(n / 3700) % 4))) / 9) * Math.exp(-since / 900);
});

describe.each([true, false])('the features are those of training (SIMD: %s)', (simd) => {
  function hear(framing?: Framing) {
    const space = new Workspace(simd);
    const spectra = new Spectra(space);
    const values: number[] = [];
    const keep = (frames: number, count: number): void => {
      values.push(...space.heap.subarray(frames, frames + count * FRAME_SIZE));
      spectra.push(frames, count);
    };
    new OnsetFeatures(space, keep, framing).push(signal);
    return { frame: (n: number) => values.slice(n * FRAME_SIZE, (n + 1) * FRAME_SIZE), spectra: spectra.series.values };
  }

  test('for beats', () => expect(worstError(hear().frame(93), expected.onsets)).toBeLessThan(0.002));

  test('for hits', () => expect(worstError(hear(BRIGHT_FRAMING).frame(62), expected.bright)).toBeLessThan(0.002));

  test('for bars, but for the rounding of spectra to bytes', () => {
    const [space, steps] = [new Workspace(), []];
    const beats = Array.from({ length: 8 }, (_, i) => i * 462.5);
    const halves = complete(halfBeats(hear().spectra, beats));
    complete(barFrames(space, halves, (at) => steps.push([...space.heap.subarray(at, at + 3 * FRAME_SIZE)])));
    expect(worstError(steps[1], expected.bars)).toBeLessThan(0.025);
  });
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
