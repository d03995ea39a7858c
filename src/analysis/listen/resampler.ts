import type { Workspace } from '../kernels/workspace.js';

/** Hz. Analysing at the lowest rate that music is saved at makes the answer the same for all of them. */
export const ANALYSIS_RATE = 8000;

/** The filter is flat over the bands, which end at 3.4 kHz, and nothing that it passes folds back onto them. */
const CUTOFF_HZ = 3900;
const FILTER_SECONDS = 96 / 44_100;
/** Filters are laid at least this finely, in positions a second. The usual rates need fewer, and are exact. */
const FINEST_HZ = 2 ** 22;
/** Output samples made at a time. */
const BATCH = 2560;

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** A Hamming-windowed sinc for each of `phases + 1` fractional delays. */
function designFilters(sampleRate: number, taps: number, phases: number): Float32Array {
  const filters = new Float32Array((phases + 1) * taps);
  for (let i = 0; i < filters.length; i++) {
    const seconds = ((i % taps) - (taps / 2 - 1) - Math.floor(i / taps) / phases) / sampleRate;
    if (Math.abs(seconds) > FILTER_SECONDS / 2) continue;
    const angle = 2 * Math.PI * CUTOFF_HZ * seconds;
    const window = 0.54 + 0.46 * Math.cos((2 * Math.PI * seconds) / FILTER_SECONDS);
    filters[i] = ((angle ? Math.sin(angle) / angle : 1) * window * 2 * CUTOFF_HZ) / sampleRate;
  }
  return filters;
}

/** Brings a stream to the analysis rate, with no delay: output sample n is the sound at n / 8000 s. */
export class Resampler {
  readonly #space: Workspace;
  readonly #emit: (samples: Float32Array) => void;
  /** An output sample is `step / unit` input samples after the last. */
  readonly #step: number;
  readonly #unit: number;
  readonly #taps: number;
  readonly #phases: number;
  readonly #filters: number;
  readonly #capacity: number;
  readonly #input: number;
  readonly #output: number;
  #filled: number;
  #position = 0;

  /** `sampleRate` is a whole number. The samples given to `emit` are valid during the call only. */
  constructor(space: Workspace, sampleRate: number, emit: (samples: Float32Array) => void) {
    this.#space = space;
    this.#emit = emit;
    const [from, to] = [sampleRate, ANALYSIS_RATE];
    this.#step = from / gcd(from, to);
    this.#unit = to / gcd(from, to);
    this.#taps = Math.ceil((FILTER_SECONDS * sampleRate - 1e-6) / 16) * 16;
    this.#phases = Math.min(this.#unit, Math.ceil(FINEST_HZ / sampleRate));
    this.#filters = space.store(designFilters(sampleRate, this.#taps, this.#phases));
    this.#capacity = this.#taps + Math.ceil((BATCH * from) / to);
    this.#input = space.allocate(this.#capacity);
    this.#output = space.allocate(BATCH + 16);
    this.#filled = this.#taps / 2 - 1;
  }

  push(samples: Float32Array): void {
    const { heap, kernels } = this.#space;
    const [input, output, taps, step, unit] = [this.#input, this.#output, this.#taps, this.#step, this.#unit];
    for (let from = 0; from < samples.length; ) {
      const part = samples.subarray(from, from + this.#capacity - this.#filled);
      heap.set(part, input + this.#filled);
      from += part.length;
      this.#filled += part.length;
      const count = Math.ceil(((this.#filled - taps + 1) * unit - this.#position) / step);
      if (count <= 0) continue;
      kernels.resample(output, count, input, this.#filters, taps, this.#phases, this.#position, step, unit);
      const end = this.#position + count * step;
      const used = Math.floor(end / unit);
      heap.copyWithin(input, input + used, input + this.#filled);
      this.#filled -= used;
      this.#position = end % unit;
      this.#emit(heap.subarray(output, output + count));
    }
  }

  /** Ends the stream, and emits what the filter was waiting on. */
  flush(): void {
    this.push(new Float32Array(this.#taps / 2));
  }
}
