import type { MpegFrame } from '../../loading/mpeg-frame.js';
import { MPEG_BINARY } from './mpeg-binary.js';

/** See tools/mpeg/decoder.as.ts. */
interface Exports {
  memory: WebAssembly.Memory;
  input: WebAssembly.Global;
  output: WebAssembly.Global;
  decode(size: number, bitrate: number): void;
}

const MOST_SAMPLES = 1152;
let compiled: WebAssembly.Module | undefined;

/** Decodes the frames of one stream of MPEG audio, in order. Any bytes give samples: a frame has no checksum to fail. */
export class MpegCodec {
  readonly #wasm: Exports;
  #input: Uint8Array = new Uint8Array();
  #outputs: Float32Array[] = [];

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(MPEG_BINARY, 'base64'));
    this.#wasm = new WebAssembly.Instance(compiled).exports as unknown as Exports;
  }

  /** Writes a frame's samples into `channels`, from `at`. A frame in mono fills both of two. */
  decode(bytes: Uint8Array, frame: MpegFrame, channels: readonly Float32Array[], at: number): void {
    this.#view(frame.samples);
    this.#input.set(bytes);
    this.#wasm.decode(bytes.length, frame.bitrate);
    this.#view(frame.samples);
    for (let i = 0; i < channels.length; i++) channels[i].set(this.#outputs[i % frame.channelCount], at);
  }

  /** Views of the memory become empty when it grows. */
  #view(samples: number): void {
    if (this.#input.length) return;
    const { memory, input, output } = this.#wasm;
    this.#input = new Uint8Array(memory.buffer, input.value);
    this.#outputs = [0, 1].map((i) => new Float32Array(memory.buffer, output.value + 4 * MOST_SAMPLES * i, samples));
  }
}
