/** The name under which the worklet registers. */
export const PROCESSOR = 'beatlock-live';
/** Far above any signal, yet safe to square and sum in 32-bit floats. */
export const LOUDEST = 1e6;
/** About 11 ms, which is a device's usual buffer. */
const BLOCK_SAMPLES = 512;

/** What the worklet sends. */
export interface Block {
  samples: Float32Array;
  /** The context's frame just after the last sample. */
  endFrame: number;
}

/** Gathers the audio thread's quanta into blocks. It reuses one, so `send` must copy it. */
export class Capture {
  readonly #block: Block = { samples: new Float32Array(BLOCK_SAMPLES), endFrame: 0 };
  readonly #send: (block: Block) => void;
  #filled = 0;

  constructor(send: (block: Block) => void) {
    this.#send = send;
  }

  /** Takes `count` samples that start at `frame`. A node with nothing playing into it gives no `input`. */
  take(input: Float32Array | undefined, count: number, frame: number): void {
    const block = this.#block;
    for (let i = 0; i < count; i++) {
      // A filter that has blown up gives NaN, which must not end the listening.
      block.samples[this.#filled++] = input && Math.abs(input[i]) <= LOUDEST ? input[i] : 0;
      if (this.#filled < BLOCK_SAMPLES) continue;
      this.#filled = 0;
      block.endFrame = frame + i + 1;
      this.#send(block);
    }
  }
}
