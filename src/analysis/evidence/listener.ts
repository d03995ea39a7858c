import type { Workspace } from '../kernels/workspace.js';
import { Energy } from './energy.js';
import { Network } from './network.js';
import { OnsetFeatures } from './onset-features.js';
import { MOST_SAMPLES } from './resampler.js';
import { Spectra } from './spectra.js';

/** All that is kept of the audio, at 3 KB a second. */
export interface Evidence {
  /** For each frame, the log odds of a beat. */
  beat: Float32Array;
  /** For each frame, the log odds that a beat there is a downbeat. */
  downbeat: Float32Array;
  /** See `Energy`. */
  energy: Float32Array;
  /** See `Spectra`. */
  spectra: Uint8Array;
  /** See `Resampler.timeScale`. */
  timeScale: number;
}

/** The streaming half of the analysis: what an `Intake` emits in, evidence of beats out. */
export class Listener {
  readonly #features: OnsetFeatures;
  readonly #network: Network;
  readonly #energy: Energy;
  readonly #spectra: Spectra;

  constructor(space: Workspace, weights: Uint8Array) {
    this.#network = new Network(space, weights);
    this.#energy = new Energy(space);
    this.#spectra = new Spectra(space);
    this.#features = new OnsetFeatures(space, (frames, count) => {
      this.#network.push(frames, count);
      this.#spectra.push(frames, count);
    });
  }

  push(samples: Float32Array): void {
    for (let from = 0; from < samples.length; from += MOST_SAMPLES) {
      const part = samples.subarray(from, from + MOST_SAMPLES);
      this.#energy.push(part);
      this.#features.push(part);
    }
  }

  /** Ends the stream. It yields wherever the work may be interrupted. */
  *finish(timeScale: number): Generator<void, Evidence> {
    this.#features.flush();
    yield* this.#network.flush();
    const { beat, downbeat } = this.#network;
    return {
      beat: beat.values,
      downbeat: downbeat.values,
      energy: this.#energy.series.values,
      spectra: this.#spectra.series.values,
      timeScale,
    };
  }
}
