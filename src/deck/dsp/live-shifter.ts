import { type Quality, type Shift, Stretcher } from './stretcher.js';

/** Input below this level, -100 dB, counts as silence. */
const SILENCE = 1e-5;

/** Shifts the pitch of live stereo. Once silence has passed right through it, it does no more than look for sound. */
export class LiveShifter {
  readonly #stretcher: Stretcher;
  /** How many more frames of silence must be processed before all is out. */
  #tail = 0;

  constructor(module: WebAssembly.Module, sampleRate: number, quality: Quality) {
    this.#stretcher = new Stretcher(module).configure(2, sampleRate, quality, true);
  }

  /** Frames from input to output. */
  get latency(): number {
    return this.#stretcher.inputLatency + this.#stretcher.outputLatency;
  }

  /** Whether it has nothing left to give out. */
  get idle(): boolean {
    return this.#tail <= 0;
  }

  set(shift: Shift): void {
    this.#stretcher.transpose(shift);
  }

  /** `input` has no channels, or one, or two. `out` has two, and is left as it is while idle. */
  render(input: readonly Float32Array[], out: readonly Float32Array[]): void {
    const stretcher = this.#stretcher;
    const size = out[0].length;
    for (let channel = 0; channel < input.length; channel++) {
      const samples = input[channel];
      let i = 0;
      while (i < size && !(Math.abs(samples[i]) > SILENCE)) i++;
      if (i < size) this.#tail = this.latency + stretcher.window;
    }
    if (this.idle) return;
    this.#tail -= size;
    for (let channel = 0; channel < 2; channel++) {
      if (input.length) stretcher.input[channel].set(input[channel % input.length]);
      else stretcher.input[channel].fill(0, 0, size);
    }
    stretcher.pass(size);
    for (let channel = 0; channel < 2; channel++) {
      for (let i = 0; i < size; i++) out[channel][i] = stretcher.output[channel][i];
    }
  }
}
