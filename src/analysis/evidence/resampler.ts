import { Layer } from '../kernels/layer.js';
import type { Workspace } from '../kernels/workspace.js';

/** The rate at which beats are found, in Hz. Analysing at the lowest rate that music is saved at makes the answer the same for all of them. */
export const ANALYSIS_RATE = 8000;

/** The cutoff as a share of the rate, which is 3.9 kHz. The filter is flat over the bands, and nothing that it passes folds back onto them. */
const CUTOFF = 0.4875;
/** The length of the filter in output samples, which is 96 of a CD's at the analysis rate. */
const FILTER_LENGTH = (96 * ANALYSIS_RATE) / 44_100;
/** Output samples in the longest cycle of filters. 11,025 Hz needs all of them. */
const LONGEST_CYCLE = 320;
/** The most samples that are emitted at a time. */
export const MOST_SAMPLES = 2560;

/** The shortest cycle, in whole eights of output samples, that comes closest to a whole number of input samples. */
function findCycle(sampleRate: number, rate: number): { inputs: number; outputs: number } {
  let best = { inputs: 0, outputs: 0, error: Infinity };
  for (let outputs = 8; outputs <= LONGEST_CYCLE; outputs += 8) {
    const exact = (outputs * sampleRate) / rate;
    const error = Math.abs(Math.round(exact) / exact - 1);
    if (error < best.error - 1e-12) best = { inputs: Math.round(exact), outputs, error };
  }
  return best;
}

/** A Hamming-windowed sinc with a gain of 1, this many samples from its centre. */
function lowPass(samples: number): number {
  if (Math.abs(samples) > FILTER_LENGTH / 2) return 0;
  const angle = 2 * Math.PI * CUTOFF * samples;
  const window = 0.54 + 0.46 * Math.cos((2 * Math.PI * samples) / FILTER_LENGTH);
  return (angle ? Math.sin(angle) / angle : 1) * window * 2 * CUTOFF;
}

/**
 * Brings a stream to another rate, with no delay: output sample n is the sound at n / rate s. The filters for
 * one cycle of the two rates form a matrix, so the network's kernel does the work, twice as fast as one dot product
 * for each sample.
 */
export class Resampler {
  /** The true length of a millisecond of the output. It is 1 for all usual rates, and within 0.2% of it for any. */
  readonly timeScale: number;
  readonly #space: Workspace;
  readonly #emit: (samples: Float32Array) => void;
  readonly #inputs: number;
  readonly #outputs: number;
  /** How many samples a cycle reads. */
  readonly #reach: number;
  readonly #filters: Layer;
  readonly #capacity: number;
  readonly #input: number;
  readonly #output: number;
  #filled: number;

  /** The samples given to `emit` are valid during the call only. */
  constructor(space: Workspace, sampleRate: number, emit: (samples: Float32Array) => void, rate = ANALYSIS_RATE) {
    const { inputs, outputs } = findCycle(sampleRate, rate);
    const step = inputs / outputs;
    // In input samples. Going up in rate, the filter must still stop at the top of the input.
    const width = Math.max(1, step);
    const half = Math.floor((FILTER_LENGTH * width) / 2);
    this.timeScale = (inputs * rate) / (outputs * sampleRate);
    this.#space = space;
    this.#emit = emit;
    this.#inputs = inputs;
    this.#outputs = outputs;
    this.#reach = Math.ceil(inputs - step) + 2 * half + 1;
    const slide = Math.floor(8 * step);
    this.#filters = new Layer(space, {
      inputs: this.#reach - (outputs / 8 - 1) * slide,
      outputs,
      stride: inputs,
      slide,
    });
    for (let output = 0; output < outputs; output++) {
      const centre = half + output * step - (output >> 3) * slide;
      this.#filters.setFilter(output, 0, (tap) => lowPass((tap - centre) / width) / width);
    }
    this.#capacity = this.#reach + Math.floor(MOST_SAMPLES / outputs) * inputs - 1;
    this.#input = space.allocate(this.#capacity + 3 * inputs);
    this.#output = space.allocate(MOST_SAMPLES + 3 * outputs);
    this.#filled = half;
  }

  push(samples: Float32Array): void {
    const { heap } = this.#space;
    const [input, inputs, output, outputs] = [this.#input, this.#inputs, this.#output, this.#outputs];
    for (let from = 0; from < samples.length; ) {
      const part = samples.subarray(from, from + this.#capacity - this.#filled);
      heap.set(part, input + this.#filled);
      from += part.length;
      this.#filled += part.length;
      const cycles = Math.floor((this.#filled - this.#reach) / inputs) + 1;
      if (cycles <= 0) continue;
      this.#filters.run(input, output, cycles);
      heap.copyWithin(input, input + cycles * inputs, input + this.#filled);
      this.#filled -= cycles * inputs;
      this.#emit(heap.subarray(output, output + cycles * outputs));
    }
  }

  /** Ends the stream, and emits what the filters were waiting on, with up to a cycle of silence after it. */
  flush(): void {
    this.push(new Float32Array(this.#reach));
  }
}
