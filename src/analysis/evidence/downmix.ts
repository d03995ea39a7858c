import type { Workspace } from '../kernels/workspace.js';

/** What is left of a channel's correlation after each block: it is forgotten over about half a minute. */
const CORRELATION_KEPT = 0.99;

/**
 * Sums channels into blocks of one channel. A channel that has been opposing those before it is subtracted, so a
 * miswired recording gives the same mix as a sound one. Blocks are of one length however the input is cut up.
 */
export class Downmix {
  readonly #space: Workspace;
  readonly #size: number;
  readonly #mix: number;
  readonly #other: number;
  readonly #correlations: Float64Array;
  /** The start of a block that the input has not yet completed. */
  readonly #held: Float32Array[];
  #heldCount = 0;

  /** `size` is a multiple of 16. */
  constructor(space: Workspace, channelCount: number, size: number) {
    this.#space = space;
    this.#size = size;
    this.#mix = space.allocate(size);
    this.#other = space.allocate(size);
    this.#correlations = new Float64Array(channelCount);
    this.#held = Array.from({ length: channelCount }, () => new Float32Array(size));
  }

  /** Yields each block that these samples complete. It is valid until the next is asked for. */
  *push(channels: readonly Float32Array[]): Generator<Float32Array> {
    const { length } = channels[0];
    for (let from = 0; from < length; ) {
      const count = Math.min(this.#size - this.#heldCount, length - from);
      const parts = channels.map((channel) => channel.subarray(from, from + count));
      from += count;
      if (count === this.#size) {
        yield this.#mixBlock(parts, count);
        continue;
      }
      for (const [i, part] of parts.entries()) this.#held[i].set(part, this.#heldCount);
      this.#heldCount += count;
      if (this.#heldCount === this.#size) yield this.flush();
    }
  }

  /** The mix of the samples that are held. */
  flush(): Float32Array {
    const count = this.#heldCount;
    this.#heldCount = 0;
    for (const channel of this.#held) channel.fill(0, count);
    return this.#mixBlock(this.#held, count);
  }

  #mixBlock(channels: readonly Float32Array[], count: number): Float32Array {
    const { heap, kernels } = this.#space;
    heap.set(channels[0], this.#mix);
    for (let i = 1; i < channels.length; i++) {
      heap.set(channels[i], this.#other);
      this.#correlations[i] =
        this.#correlations[i] * CORRELATION_KEPT + kernels.dot(this.#mix, this.#other, this.#size);
      kernels.addScaled(this.#mix, this.#other, this.#correlations[i] < 0 ? -1 : 1, this.#size);
    }
    return heap.subarray(this.#mix, this.#mix + count);
  }
}
