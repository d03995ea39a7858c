import { Capture, PROCESSOR } from '../src/live/capture.js';

declare const currentFrame: number;
declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

registerProcessor(
  PROCESSOR,
  class extends AudioWorkletProcessor {
    /** The page sends the port to the worker, and null when it has finished. */
    #out: MessagePort | null | undefined;
    readonly #capture = new Capture(sampleRate, (block) => this.#out?.postMessage(block));

    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        this.#out?.close();
        this.#out = data;
        if (!data) this.port.close();
      };
    }

    process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
      if (this.#out) this.#capture.take(inputs[0][0], outputs[0][0].length, currentFrame);
      return this.#out !== null;
    }
  },
);
