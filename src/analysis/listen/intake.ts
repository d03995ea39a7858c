import type { Workspace } from '../kernels/workspace.js';
import { Downmix } from './downmix.js';
import { Resampler } from './resampler.js';

/** The stream is mixed in blocks of this many seconds: one batch of the network. */
export const BLOCK_SECONDS = 0.32;

/** Brings any channels at any rate to one stream at the analysis rate: an eleventh of the samples of a CD. */
export class Intake {
  readonly channelCount: number;
  readonly #downmix: Downmix;
  readonly #resampler: Resampler;

  /** The samples given to `emit` are valid during the call only. */
  constructor(space: Workspace, sampleRate: number, channelCount: number, emit: (samples: Float32Array) => void) {
    const blockSize = Math.round((BLOCK_SECONDS * sampleRate) / 16) * 16;
    this.channelCount = channelCount;
    this.#resampler = new Resampler(space, sampleRate, emit);
    this.#downmix = new Downmix(space, channelCount, blockSize, (samples) => this.#resampler.push(samples));
  }

  push(channels: readonly Float32Array[]): void {
    this.#downmix.push(channels);
  }

  /** Ends the stream, and gives its `Resampler.timeScale`. */
  finish(): number {
    this.#downmix.flush();
    this.#resampler.flush();
    return this.#resampler.timeScale;
  }
}
