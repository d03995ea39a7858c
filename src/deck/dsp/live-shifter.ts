import { CHUNK, type Quality, type Shift, STEREO, Stretcher, TRAJECTORY } from './stretcher.js';

/** Input below this level, -100 dB, counts as silence. */
const SILENCE = 1e-5;
/** How far (s) a stretcher must hear ahead: half of its window, and two of its longest hops. */
const LOOKAHEAD = 0.128;

/** Frames from input to output. One chunk is being gathered, one is being made, and the limiter holds one back. */
export function latencyOf(sampleRate: number): number {
  return Math.round(LOOKAHEAD * sampleRate) + 3 * CHUNK;
}

function hasSound(channels: readonly Float32Array[]): boolean {
  for (let channel = 0; channel < channels.length; channel++) {
    const samples = channels[channel];
    for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) > SILENCE) return true;
  }
  return false;
}

/** Shifts the pitch of live stereo. Once silence has passed right through it, it does no more than look for sound. */
export class LiveShifter {
  /** Frames from input to output. */
  readonly latency: number;
  readonly #stretcher: Stretcher;
  readonly #quality: Quality;
  /** How many more frames of silence must be processed before all is out. */
  #tail = 0;
  /** How many frames of the present chunk have been taken in, and as many given out. */
  #gathered = 0;

  constructor(module: WebAssembly.Module, sampleRate: number, quality: Quality) {
    this.latency = latencyOf(sampleRate);
    this.#quality = quality;
    const stretcher = new Stretcher(module, STEREO, sampleRate);
    this.#stretcher = stretcher;
    this.set({ pitch: 1, formantCorrection: 0 });
    stretcher.start();
    // Silence stands for all that came before the first input.
    const { trajectory } = stretcher;
    const firstInput = this.latency - 2 * CHUNK;
    while (trajectory[TRAJECTORY.fed] < firstInput)
      stretcher.feed(Math.min(CHUNK, firstInput - trajectory[TRAJECTORY.fed]));
  }

  /** Whether it has nothing left to give out. */
  get idle(): boolean {
    return this.#tail <= 0;
  }

  set(shift: Shift): void {
    this.#stretcher.setSteadyTrajectory(1, shift, this.#quality);
  }

  /** `input` has no channels, or one, or two. `out` has two, and is left as it is while idle. */
  render(input: readonly Float32Array[], out: readonly Float32Array[]): void {
    const size = out[0].length;
    if (hasSound(input)) this.#tail = 2 * this.latency;
    if (this.idle) return;
    this.#tail -= size;
    for (let done = 0; done < size; ) {
      const count = Math.min(size - done, CHUNK - this.#gathered);
      this.#exchange(input, out, done, count);
      done += count;
      this.#gathered = (this.#gathered + count) % CHUNK;
      if (!this.#gathered) this.#renderChunk();
    }
  }

  #exchange(input: readonly Float32Array[], out: readonly Float32Array[], offset: number, count: number): void {
    const gathered = this.#gathered;
    for (let channel = 0; channel < STEREO; channel++) {
      const heard = input.length ? input[channel % input.length] : null;
      const fed = this.#stretcher.input[channel];
      const shifted = this.#stretcher.output[channel];
      for (let i = 0; i < count; i++) {
        fed[gathered + i] = heard ? heard[offset + i] : 0;
        out[channel][offset + i] = shifted[gathered + i];
      }
    }
  }

  #renderChunk(): void {
    this.#stretcher.feed(CHUNK);
    this.#stretcher.render();
    this.#stretcher.trajectory[TRAJECTORY.position] += CHUNK;
  }
}
