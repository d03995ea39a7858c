import { OnsetFeatures } from '../../analysis/evidence/onset-features.js';
import { Resampler } from '../../analysis/evidence/resampler.js';
import { Workspace } from '../../analysis/kernels/workspace.js';
import { FRAME_SIZE, type Model } from '../../analysis/network/model.js';
import { Network } from '../../analysis/network/network.js';
import type { LiveResult, TrackerOptions } from '../types.js';
import { guessOf } from './guess.js';
import { type Commitment, Predictor } from './predictor.js';

/** The largest sample that may be pushed: far above any signal, yet safe to square and sum in 32-bit floats. */
export const LOUDEST = 1e6;
/** A frame with no feature above this lies 45 dB below the recent music. */
const SILENT_FEATURE = 0.36;

/** Tracks input that has been checked. The model is passed in so that the worker carries no second copy. */
export class Tracker {
  readonly #resampler: Resampler;
  readonly #predictor: Predictor;
  #committed: Commitment[] = [];

  constructor({ sampleRate, ...range }: Required<TrackerOptions>, model: Model) {
    const space = new Workspace();
    const outputs = new Float32Array(model.outputs);
    this.#predictor = new Predictor(range, guessOf(outputs));
    let silent = true;
    const network = new Network(space, model, (at) => {
      outputs.set(space.heap.subarray(at, at + outputs.length));
      const beat = this.#predictor.step(silent);
      if (beat) this.#committed.push(beat);
      silent = true;
    });
    const features = new OnsetFeatures(space, (frames, count) => {
      for (let frame = frames; frame < frames + count * FRAME_SIZE; frame += FRAME_SIZE) {
        for (let i = 0; silent && i < FRAME_SIZE; i++) silent = space.heap[frame + i] < SILENT_FEATURE;
        network.push(frame, 1);
      }
    });
    this.#resampler = new Resampler(space, sampleRate, (samples) => features.push(samples));
  }

  push(samples: Float32Array): LiveResult {
    this.#committed = [];
    this.#resampler.push(samples);
    const { tempo, confidence, steadiness } = this.#predictor;
    const scale = this.#resampler.timeScale;
    return {
      tempo: tempo === null ? null : tempo / scale,
      stableTempo: steadiness.tempo === null ? null : steadiness.tempo / scale,
      confidence,
      beats: this.#committed.map(({ time }) => time * scale),
      beatsInBar: this.#committed.map(({ beatInBar }) => beatInBar),
    };
  }
}
