import { describe, expect, test } from 'vitest';
import { Workspace } from '../../../src/analysis/kernels/workspace.js';
import { FRAME_SIZE } from '../../../src/analysis/network/model.js';
import { Network } from '../../../src/analysis/network/network.js';
import { BAR_MODEL } from '../../../src/analysis/network/weights/bars.js';
import { BEAT_MODEL } from '../../../src/analysis/network/weights/beats.js';
import { HIT_MODEL } from '../../../src/analysis/network/weights/hits.js';
import { complete } from '../../../src/analysis/pipeline.js';
import { LIVE_MODEL } from '../../../src/live/tracker/weights.js';
import { worstError } from './music.js';
import bars from './trained/bars.json';
import beats from './trained/beats.json';
import hits from './trained/hits.json';
import live from './trained/live.json';

const STEPS = 150;

describe.each([
  ['beats', BEAT_MODEL, beats],
  ['bars', BAR_MODEL, bars],
  ['hits', HIT_MODEL, hits],
  ['live', LIVE_MODEL, live],
])('the network for %s', (_, model, expected) => {
  test.each([true, false])('gives what it gave in training (SIMD: %s)', (simd) => {
    const space = new Workspace(simd);
    const steps: number[][] = [];
    const network = new Network(space, model, (at) => steps.push([...space.heap.subarray(at, at + model.outputs)]));
    // The pattern of tools/training/train.py.
    const pattern = Array.from({ length: STEPS * model.frames * FRAME_SIZE }, (_, i) => Math.sin((i * i) % 1009) ** 8);
    network.push(space.store(pattern), STEPS * model.frames);
    expect(steps.length === STEPS).toBe(model.causal);
    complete(network.flush());
    expect(steps).toHaveLength(STEPS);
    expect(worstError([steps[0], steps[75], steps[149]].flat(), expected.flat())).toBeLessThan(0.01);
  });
});
