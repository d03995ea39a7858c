import type { Workspace } from '../kernels/workspace.js';
import { ANALYSIS_RATE, MOST_SAMPLES } from './resampler.js';
import { Series } from './series.js';

const STEP = 16;
/** Milliseconds that each value of the energy covers. */
export const ENERGY_MS = (1000 * STEP) / ANALYSIS_RATE;

/**
 * The energy of the stream's slope, in steps ten times finer than the frames. The slope favours the high
 * frequencies, in which an attack is sharpest.
 */
export class Energy {
  readonly series = new Series(Float32Array);
  readonly #space: Workspace;
  readonly #input: number;
  readonly #output: number;
  /** The sample before a step is kept with it. */
  #filled = 1;

  constructor(space: Workspace) {
    this.#space = space;
    this.#input = space.allocate(STEP + MOST_SAMPLES);
    this.#output = space.allocate(1 + MOST_SAMPLES / STEP);
  }

  /** Takes what a `Resampler` emits. */
  push(samples: Float32Array): void {
    const { heap, kernels } = this.#space;
    heap.set(samples, this.#input + this.#filled);
    this.#filled += samples.length;
    const count = Math.floor((this.#filled - 1) / STEP);
    kernels.slopeEnergy(this.#output, this.#input, count);
    this.series.extend(count).set(heap.subarray(this.#output, this.#output + count));
    heap.copyWithin(this.#input, this.#input + count * STEP, this.#input + this.#filled);
    this.#filled -= count * STEP;
  }
}
