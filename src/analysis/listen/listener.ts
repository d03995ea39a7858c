import type { Workspace } from '../kernels/workspace.js';
import { Downmix } from './downmix.js';
import { Energy } from './energy.js';
import { Network } from './network.js';
import { OnsetFeatures } from './onset-features.js';
import { Resampler } from './resampler.js';
import { Spectra } from './spectra.js';

/** The stream is taken in blocks of this many seconds: one batch of the network. */
export const BLOCK_SECONDS = 0.32;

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

/** The streaming half of the analysis: channels in, evidence of beats out. */
export class Listener {
  readonly #downmix: Downmix;
  readonly #resampler: Resampler;
  readonly #features: OnsetFeatures;
  readonly #network: Network;
  readonly #energy: Energy;
  readonly #spectra: Spectra;

  constructor(sampleRate: number, channelCount: number, weights: Uint8Array, space: Workspace) {
    this.#network = new Network(space, weights);
    this.#energy = new Energy(space);
    this.#spectra = new Spectra(space);
    this.#features = new OnsetFeatures(space, (frames, count) => {
      this.#network.push(frames, count);
      this.#spectra.push(frames, count);
    });
    this.#resampler = new Resampler(space, sampleRate, (samples) => {
      this.#energy.push(samples);
      this.#features.push(samples);
    });
    const blockSize = Math.round((BLOCK_SECONDS * sampleRate) / 16) * 16;
    this.#downmix = new Downmix(space, channelCount, blockSize, (samples) => this.#resampler.push(samples));
  }

  push(channels: readonly Float32Array[]): void {
    this.#downmix.push(channels);
  }

  /** Ends the stream. It yields wherever the work may be interrupted. */
  *finish(): Generator<void, Evidence> {
    this.#downmix.flush();
    this.#resampler.flush();
    this.#features.flush();
    yield* this.#network.flush();
    const { beat, downbeat } = this.#network;
    return {
      beat: beat.values,
      downbeat: downbeat.values,
      energy: this.#energy.series.values,
      spectra: this.#spectra.series.values,
      timeScale: this.#resampler.timeScale,
    };
  }
}
