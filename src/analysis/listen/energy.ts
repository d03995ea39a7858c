import { ANALYSIS_RATE } from './resampler.js';
import { Series } from './series.js';

const STEP = 16;
/** Milliseconds that each value of the energy covers. */
export const ENERGY_MS = (1000 * STEP) / ANALYSIS_RATE;

/**
 * The energy of the stream's slope, in steps ten times finer than the frames. The slope favours the high
 * frequencies, in which an attack is sharpest.
 */
export class Energy {
  readonly series = new Series();
  #last = 0;
  #sum = 0;
  #count = 0;

  push(samples: Float32Array): void {
    let last = this.#last;
    let sum = this.#sum;
    let count = this.#count;
    for (let i = 0; i < samples.length; i++) {
      const slope = samples[i] - last;
      last = samples[i];
      sum += slope * slope;
      if (++count < STEP) continue;
      this.series.push(sum);
      sum = 0;
      count = 0;
    }
    this.#last = last;
    this.#sum = sum;
    this.#count = count;
  }
}
