/** Zero crossings of the sinc on each side. With a Blackman window, 12 keep aliases about 70 dB down. */
const CROSSINGS = 12;
/** Table entries between two zero crossings. */
const RESOLUTION = 512;

let kernel: Float32Array | undefined;

function windowedSinc(): Float32Array {
  return Float32Array.from({ length: CROSSINGS * RESOLUTION + 2 }, (_, i) => {
    const x = (Math.PI * i) / RESOLUTION;
    return i ? (Math.sin(x) / x) * (0.42 + 0.5 * Math.cos(x / CROSSINGS) + 0.08 * Math.cos((2 * x) / CROSSINGS)) : 1;
  });
}

/** A window that slides forward over a channel read `step` times as fast, with silence before and after it. */
export class ResampledWindow {
  readonly #samples: Float32Array;
  readonly #step: number;
  #start = -Infinity;

  constructor(samples: Float32Array, step: number) {
    this.#samples = samples;
    this.#step = step;
  }

  /** Fills `window`, which must be as the last call left it, from the resampled frame `start` on. */
  moveTo(start: number, window: Float32Array): void {
    const moved = Math.min(start - this.#start, window.length);
    this.#start = start;
    window.copyWithin(0, moved);
    for (let i = window.length - moved; i < window.length; i++) {
      // One bad sample would otherwise stay in the stretcher's phases for good.
      const sample = this.#step === 1 ? this.#samples[start + i] : this.#at((start + i) * this.#step);
      window[i] = Number.isFinite(sample) ? sample : 0;
    }
  }

  #at(position: number): number {
    kernel ??= windowedSinc();
    const samples = this.#samples;
    const cutoff = Math.min(1, 1 / this.#step);
    const reach = CROSSINGS / cutoff;
    const last = Math.min(samples.length - 1, position + reach);
    let sum = 0;
    for (let i = Math.max(0, Math.ceil(position - reach)); i <= last; i++) {
      const place = Math.abs(i - position) * cutoff * RESOLUTION;
      const entry = Math.floor(place);
      sum += samples[i] * (kernel[entry] + (place - entry) * (kernel[entry + 1] - kernel[entry]));
    }
    return sum * cutoff;
  }
}
