import { Capture, PROCESSOR } from '../src/live/capture.js';
import { FrameCount } from '../src/workers/frame-count.js';

declare const currentFrame: number;
declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

registerProcessor(
  PROCESSOR,
  class extends AudioWorkletProcessor {
    /** The page sends the port to the worker, and null when it has finished. */
    #out: MessagePort | null | undefined;
    readonly #capture = new Capture(sampleRate, (block) => this.#out?.postMessage(block, [block.samples.buffer]));
    readonly #count = new FrameCount();

    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        this.#out?.close();
        this.#out = data;
        if (!this.#out) {
          this.port.close();
          return;
        }
        // The worker answers with the frame until which it wants to sleep.
        this.#out.onmessage = ({ data: frame }) => {
          this.#capture.holdUntil = frame;
        };
      };
    }

    process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
      const { length } = outputs[0][0];
      this.#count.catchUp(currentFrame);
      if (this.#out) this.#capture.take(inputs[0][0], length, this.#count.next[0]);
      this.#count.advance(length);
      return this.#out !== null;
    }
  },
);
