import VORBIS_BINARY from 'virtual:vorbis-wasm';
import { callCodec, damaged } from './decoder.js';

/** The binary's exports. Their names are minified, and tools/vorbis-wasm.ts pins the one that has these. */
interface Exports {
  l: WebAssembly.Memory;
  m(): void;
  n(...addresses: number[]): number;
  o(bytes: number): number;
  p(decoder: number, isFirst: boolean): void;
  q(decoder: number): void;
  r(decoder: number): void;
}

const fail = (): never => {
  throw new Error('libvorbis gave up');
};
const { atan, cos, exp, log, pow, sin } = Math;
/** Besides mathematics it asks for a timer and for more memory, and gets neither. */
const IMPORTS = { a: cos, b: atan, c: sin, g: pow, h: log, i: exp, e: fail, j: fail, d: fail, f: () => 0, k: () => 0 };

/** The numbers that pass to and from the decoder, as places in a row of words. The list of errors comes last. */
const [PACKET_BYTES, OUTPUTS, CHANNELS, RATE, SAMPLES, ERROR_COUNT, ERRORS] = [0, 1, 2, 3, 4, 5, 6];
const MOST_ERRORS = 256;
const MOST_PACKET_BYTES = 1 << 17;
const SETUP_HEADER = 5;
let compiled: WebAssembly.Module | undefined;

/** Decodes the packets of one Vorbis stream, in order. */
export class VorbisCodec {
  readonly #wasm: Exports;
  readonly #decoder: number;
  readonly #packet: Uint8Array;
  readonly #words: Uint32Array;
  #isSetUp = false;

  constructor(identification: Uint8Array) {
    compiled ??= new WebAssembly.Module(Buffer.from(VORBIS_BINARY, 'base64'));
    this.#wasm = new WebAssembly.Instance(compiled, { a: IMPORTS }).exports as unknown as Exports;
    const { l: memory, m: initialize, n: createDecoder, o: allocate } = this.#wasm;
    initialize();
    this.#packet = new Uint8Array(memory.buffer, allocate(MOST_PACKET_BYTES), MOST_PACKET_BYTES);
    this.#words = new Uint32Array(memory.buffer, allocate(4 * (ERRORS + MOST_ERRORS)), ERRORS).fill(0);
    const shared = [PACKET_BYTES, OUTPUTS, CHANNELS, RATE, SAMPLES, ERRORS, ERROR_COUNT];
    const addresses = shared.map((word) => this.#words.byteOffset + 4 * word);
    this.#decoder = createDecoder(this.#packet.byteOffset, ...addresses, MOST_ERRORS);
    this.#sendHeader(identification, true);
  }

  /** The samples of any packet after the first. A header has none, and nor has a packet that makes this call `skip`. */
  decode(packet: Uint8Array, skip: () => void): Float32Array[] {
    if (packet[0] === SETUP_HEADER && !this.#isSetUp) this.#sendHeader(packet, false);
    // Headers start with an odd byte.
    if (!packet.length || packet[0] % 2) return [];
    if (!this.#isSetUp) throw damaged('its Vorbis setup header is missing');
    const { l: memory, r: decodePacket } = this.#wasm;
    if (!this.#run(packet, () => decodePacket(this.#decoder))) skip();
    const { [OUTPUTS]: outputs, [CHANNELS]: channelCount, [SAMPLES]: samples } = this.#words;
    if (!samples) return [];
    const addresses = new Uint32Array(memory.buffer, outputs, channelCount);
    return Array.from(addresses, (address) => new Float32Array(memory.buffer, address, samples).slice());
  }

  #sendHeader(packet: Uint8Array, isFirst: boolean): void {
    const { p: sendHeader, q: startDecoding } = this.#wasm;
    if (!this.#run(packet, () => sendHeader(this.#decoder, isFirst))) throw damaged('its Vorbis header cannot be read');
    this.#isSetUp = !isFirst;
    if (this.#isSetUp) callCodec(() => startDecoding(this.#decoder));
  }

  /** Whether the call went without an error. */
  #run(packet: Uint8Array, call: () => void): boolean {
    if (packet.length > MOST_PACKET_BYTES) throw damaged(`it has a Vorbis packet of ${packet.length} bytes`);
    this.#packet.set(packet);
    this.#words[PACKET_BYTES] = packet.length;
    this.#words[ERROR_COUNT] = 0;
    this.#words[SAMPLES] = 0;
    callCodec(call);
    return this.#words[ERROR_COUNT] === 0;
  }
}
