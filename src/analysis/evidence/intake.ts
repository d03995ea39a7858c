import type { Workspace } from '../kernels/workspace.js';
import { Downmix } from './downmix.js';
import { Resampler } from './resampler.js';

/** The stream is mixed in blocks of this many seconds: one batch of the network. */
const BLOCK_SECONDS = 0.32;
/** A block is resampled in this many parts, each of which is short even before its code is compiled. */
const PARTS = 4;

/** Gets samples that are valid during the call only. */
type SampleHandler = (samples: Float32Array) => void;

/** Brings any channels at any rate to one stream at the analysis rate: an eleventh of the samples of a CD. */
export class Intake {
  readonly channelCount: number;
  readonly #blockSize: number;
  readonly #downmix: Downmix;
  readonly #resampler: Resampler;
  readonly #overhear: SampleHandler | undefined;

  /** `overhear` gets the mix before it is resampled. */
  constructor(
    space: Workspace,
    sampleRate: number,
    channelCount: number,
    emit: SampleHandler,
    overhear?: SampleHandler,
  ) {
    this.#overhear = overhear;
    this.channelCount = channelCount;
    this.#blockSize = Math.round((BLOCK_SECONDS * sampleRate) / 16) * 16;
    this.#resampler = new Resampler(space, sampleRate, emit);
    this.#downmix = new Downmix(space, channelCount, this.#blockSize);
  }

  /** Takes the next samples. It yields wherever the work may be interrupted. */
  *push(channels: readonly Float32Array[]): Generator<void> {
    for (const block of this.#downmix.push(channels)) yield* this.#resample(block);
  }

  /** Ends the stream, and gives its `Resampler.timeScale`. */
  *finish(): Generator<void, number> {
    yield* this.#resample(this.#downmix.flush());
    this.#resampler.flush();
    return this.#resampler.timeScale;
  }

  *#resample(block: Float32Array): Generator<void> {
    const size = this.#blockSize / PARTS;
    for (let from = 0; from < block.length; from += size) {
      yield;
      this.#resampler.push(block.subarray(from, from + size));
      this.#overhear?.(block.subarray(from, from + size));
    }
  }
}
