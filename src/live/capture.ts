/** The name under which the worklet registers. */
export const PROCESSOR = 'beatlock-live';
/** Far above any signal, yet safe to square and sum in 32-bit floats. */
export const LOUDEST = 1e6;
/** One step of the tracker. Waking the worker costs more than a step's work, so it is not woken in between. */
const BLOCK_SECONDS = 0.04;

/** What the worklet sends. */
export interface Block {
  samples: Float32Array;
  /** The context's frame just after the last sample. */
  endFrame: number;
}

/** Gathers the audio thread's quanta into blocks. It reuses one, so `send` must copy it. */
export class Capture {
  readonly #block: Block;
  readonly #send: (block: Block) => void;
  #filled = 0;

  constructor(sampleRate: number, send: (block: Block) => void) {
    this.#block = { samples: new Float32Array(Math.round(BLOCK_SECONDS * sampleRate)), endFrame: 0 };
    this.#send = send;
  }

  /** Takes `count` samples that start at `frame`. A node with nothing playing into it gives no `input`. */
  take(input: Float32Array | undefined, count: number, frame: number): void {
    const block = this.#block;
    for (let i = 0; i < count; i++) {
      // A filter that has blown up gives NaN, which must not end the listening.
      block.samples[this.#filled++] = input && Math.abs(input[i]) <= LOUDEST ? input[i] : 0;
      if (this.#filled < block.samples.length) continue;
      this.#filled = 0;
      block.endFrame = frame + i + 1;
      this.#send(block);
    }
  }
}
