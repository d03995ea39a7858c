/** The name under which the worklet registers. */
export const PROCESSOR = 'beatlock-live';
/** One step of the tracker. Waking the worker costs more than a step's work, so it is not woken in between. */
const STEP_SECONDS = 0.04;
/** The longest block: a beat at 60 BPM. */
const MOST_SECONDS = 1;

/** What the worklet sends. */
export interface Block {
  samples: Float32Array;
  /** The context's frame just after the last sample. */
  endFrame: number;
}

/** Gathers the audio thread's quanta into blocks, each of which ends with the quantum that completes a step. */
export class Capture {
  /** Steps that end before this frame are held back, and sent with a later one. */
  holdUntil = 0;
  readonly #step: number;
  readonly #samples: Float32Array;
  readonly #send: (block: Block) => void;
  #filled = 0;
  #intoStep = 0;

  constructor(sampleRate: number, send: (block: Block) => void) {
    this.#step = Math.round(STEP_SECONDS * sampleRate);
    this.#samples = new Float32Array(Math.round(MOST_SECONDS * sampleRate));
    this.#send = send;
  }

  /** Takes `count` samples that start at `frame`. A node with nothing playing into it gives no `input`. */
  take(input: Float32Array | undefined, count: number, frame: number): void {
    const samples = this.#samples;
    if (input) samples.set(input, this.#filled);
    else samples.fill(0, this.#filled, this.#filled + count);
    this.#filled += count;
    this.#intoStep += count;
    const endFrame = frame + count;
    const due = this.#intoStep >= this.#step && endFrame >= this.holdUntil;
    this.#intoStep %= this.#step;
    if (!due && this.#filled + count <= samples.length) return;
    // A message copies the whole buffer behind a view, so this one copy is the least that can be sent.
    this.#send({ samples: samples.slice(0, this.#filled), endFrame });
    this.#filled = 0;
  }
}
