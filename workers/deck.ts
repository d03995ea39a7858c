import { DeckEngine } from '../src/deck/dsp/engine.js';
import { LiveShifter } from '../src/deck/dsp/live-shifter.js';
import type { Protocols, Request } from '../src/deck/dsp/messages.js';
import { FrameCount } from '../src/workers/frame-count.js';

declare const currentFrame: number;
declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

/** What a processor does once it has been set up. */
interface Running<Change> {
  change(change: Change): void;
  render(input: Float32Array[], output: Float32Array[]): void;
}

/** The worklet's own compiled stretcher, which all its processors share. */
let module: Promise<WebAssembly.Module> | undefined;

function register<Name extends keyof Protocols>(
  name: Name,
  start: (setup: Protocols[Name]['setup'], module: WebAssembly.Module) => Running<Protocols[Name]['change']>,
): void {
  class Processor extends AudioWorkletProcessor {
    #running: Running<Protocols[Name]['change']> | undefined;
    #ended = false;

    constructor() {
      super();
      this.port.onmessage = ({ data }: MessageEvent<Request<Name>>) => {
        if (data === null) this.#end();
        else if ('change' in data) this.#running?.change(data.change);
        else this.#setUp(data.setup, data.wasm);
      };
    }

    /** Answers with null once it is ready, or with why it could not start. */
    async #setUp(setup: Protocols[Name]['setup'], wasm: Uint8Array<ArrayBuffer>): Promise<void> {
      try {
        module ??= WebAssembly.compile(wasm);
        const compiled = await module;
        if (!this.#ended) this.#running = start(setup, compiled);
        this.port.postMessage(null);
      } catch (error) {
        this.port.postMessage(String(error));
      }
    }

    #end(): void {
      this.#running = undefined;
      this.#ended = true;
      this.port.close();
    }

    process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
      if (outputs[0].length) this.#running?.render(inputs[0], outputs[0]);
      return !this.#ended;
    }
  }
  registerProcessor(name, Processor);
}

register('beatlock-deck', ({ stems }, compiled) => {
  const engine = new DeckEngine(stems, sampleRate, compiled);
  const count = new FrameCount();
  const setClock = (): void => {
    count.catchUp(currentFrame);
    engine.clock[0] = count.next[0];
  };
  return {
    change(segments) {
      setClock();
      engine.update(segments);
    },
    render(_input, output) {
      setClock();
      engine.render(output);
      count.advance(output[0].length);
    },
  };
});

register('beatlock-pitch', ({ quality, shift }, compiled) => {
  const shifter = new LiveShifter(compiled, sampleRate, quality);
  shifter.set(shift);
  return { change: (next) => shifter.set(next), render: (input, output) => shifter.render(input, output) };
});
