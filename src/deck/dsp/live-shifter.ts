import { CHUNK, COURSE, type Quality, type Shift, Stretcher } from './stretcher.js';

/** Input below this level, -100 dB, counts as silence. */
const SILENCE = 1e-5;
/** How far (s) a stretcher must hear ahead: half of its window, and two of its longest hops. */
const LOOKAHEAD = 0.128;

/** Frames from input to output. The limiter holds one chunk back, and a chunk cannot be made until the next is in. */
export function latencyOf(sampleRate: number): number {
  return Math.round(LOOKAHEAD * sampleRate) + 2 * CHUNK;
}

/** Shifts the pitch of live stereo. Once silence has passed right through it, it does no more than look for sound. */
export class LiveShifter {
  /** Frames from input to output. */
  readonly latency: number;
  readonly #stretcher: Stretcher;
  readonly #quality: Quality;
  /** How many more frames of silence must be processed before all is out. */
  #tail = 0;

  constructor(module: WebAssembly.Module, sampleRate: number, quality: Quality) {
    this.latency = latencyOf(sampleRate);
    this.#quality = quality;
    const stretcher = new Stretcher(module, 2, sampleRate);
    this.#stretcher = stretcher;
    this.set({ pitch: 1, formantCorrection: 0 });
    stretcher.start();
    // Silence stands for all that came before the first input.
    const { course } = stretcher;
    const firstInput = this.latency - CHUNK;
    while (course[COURSE.fed] < firstInput) stretcher.feed(Math.min(CHUNK, firstInput - course[COURSE.fed]));
  }

  /** Whether it has nothing left to give out. */
  get idle(): boolean {
    return this.#tail <= 0;
  }

  set(shift: Shift): void {
    this.#stretcher.setSteadyCourse(1, shift, this.#quality);
  }

  /** `input` has no channels, or one, or two. `out` has two, each a chunk long, and is left as it is while idle. */
  render(input: readonly Float32Array[], out: readonly Float32Array[]): void {
    const stretcher = this.#stretcher;
    for (let channel = 0; channel < input.length; channel++) {
      const samples = input[channel];
      let i = 0;
      while (i < CHUNK && !(Math.abs(samples[i]) > SILENCE)) i++;
      if (i < CHUNK) this.#tail = 2 * this.latency;
    }
    if (this.idle) return;
    this.#tail -= CHUNK;
    for (let channel = 0; channel < 2; channel++) {
      if (input.length) stretcher.input[channel].set(input[channel % input.length]);
      else stretcher.input[channel].fill(0, 0, CHUNK);
    }
    stretcher.feed(CHUNK);
    stretcher.render();
    stretcher.course[COURSE.position] += CHUNK;
    for (let channel = 0; channel < 2; channel++) out[channel].set(stretcher.output[channel]);
  }
}
