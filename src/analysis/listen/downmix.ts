import type { Workspace } from '../kernels/workspace.js';

/** What is left of a channel's correlation after each block: it is forgotten over about half a minute. */
const CORRELATION_KEPT = 0.99;

/**
 * Sums channels into blocks of one channel. A channel that has been opposing those before it is subtracted, so a
 * miswired recording gives the same mix as a sound one. Blocks are of one length however the input is cut up.
 */
export class Downmix {
  readonly #space: Workspace;
  readonly #emit: (samples: Float32Array) => void;
  readonly #size: number;
  readonly #mix: number;
  readonly #other: number;
  readonly #correlations: Float64Array;
  /** The start of a block that the input has not yet completed. */
  readonly #held: Float32Array[];
  #heldCount = 0;

  /** `size` is a multiple of 16. The samples given to `emit` are valid during the call only. */
  constructor(space: Workspace, channelCount: number, size: number, emit: (samples: Float32Array) => void) {
    this.#space = space;
    this.#emit = emit;
    this.#size = size;
    this.#mix = space.allocate(size);
    this.#other = space.allocate(size);
    this.#correlations = new Float64Array(channelCount);
    this.#held = Array.from({ length: channelCount }, () => new Float32Array(size));
  }

  push(channels: readonly Float32Array[]): void {
    const { length } = channels[0];
    for (let from = 0; from < length; ) {
      const count = Math.min(this.#size - this.#heldCount, length - from);
      const parts = channels.map((channel) => channel.subarray(from, from + count));
      from += count;
      if (count === this.#size) {
        this.#mixBlock(parts, count);
        continue;
      }
      for (const [i, part] of parts.entries()) this.#held[i].set(part, this.#heldCount);
      this.#heldCount += count;
      if (this.#heldCount === this.#size) this.flush();
    }
  }

  /** Emits the samples that are held. */
  flush(): void {
    for (const channel of this.#held) channel.fill(0, this.#heldCount);
    this.#mixBlock(this.#held, this.#heldCount);
    this.#heldCount = 0;
  }

  #mixBlock(channels: readonly Float32Array[], count: number): void {
    const { heap, kernels } = this.#space;
    heap.set(channels[0], this.#mix);
    for (let i = 1; i < channels.length; i++) {
      heap.set(channels[i], this.#other);
      this.#correlations[i] =
        this.#correlations[i] * CORRELATION_KEPT + kernels.dot(this.#mix, this.#other, this.#size);
      kernels.addScaled(this.#mix, this.#other, this.#correlations[i] < 0 ? -1 : 1, this.#size);
    }
    this.#emit(heap.subarray(this.#mix, this.#mix + count));
  }
}
