// The samples of a FLAC frame (RFC 9639, section 9.2). They are worked out in doubles, which hold every sum exactly:
// 32 products of a 33-bit sample and a 15-bit coefficient take 53 bits.
import { crcTable } from './crc.js';
import { BitReader, OutOfBits } from './flac-bits.js';
import type { FrameHeader, Stereo } from './flac-header.js';

const CRC16 = crcTable(16, 0x8005);
const MOST_SAMPLES = 1 << 16;
/** The fixed predictors of orders 0 to 4. As in the stream, the first coefficient is for the latest sample. */
const FIXED = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]].map((list) => Float64Array.from(list));

/** Thrown for bits that no encoder writes. */
class Malformed extends Error {}

/** Reads what the predictor misses, for each sample from `order` on. */
function readResidual(bits: BitReader, samples: Float64Array, order: number): void {
  const method = bits.unsigned(2);
  const partLength = samples.length / 2 ** bits.unsigned(4);
  if (method > 1 || partLength % 1 || partLength < order) throw new Malformed();
  const parameterBits = 4 + method;
  for (let from = order, to = partLength; to <= samples.length; from = to, to += partLength) {
    const parameter = bits.unsigned(parameterBits);
    if (parameter < 2 ** parameterBits - 1) bits.rice(samples, from, to, parameter);
    // The highest parameter says that the values are written plainly.
    else for (let i = from, width = bits.unsigned(5); i < to; i++) samples[i] = bits.signed(width);
  }
}

function addPrediction(samples: Float64Array, coefficients: Float64Array, shift: number): void {
  const order = coefficients.length;
  const scale = 2 ** -shift;
  for (let i = order; i < samples.length; i++) {
    let sum = 0;
    // Oldest first, so that the sum need not wait for the sample that was just finished.
    for (let back = order; back > 0; back--) sum += coefficients[back - 1] * samples[i - back];
    samples[i] += Math.floor(sum * scale);
  }
}

function readPredicted(bits: BitReader, samples: Float64Array, depth: number, type: number): void {
  const isFixed = type < 32;
  const order = isFixed ? type - 8 : type - 31;
  if (order > samples.length || (isFixed && !FIXED[order])) throw new Malformed();
  for (let i = 0; i < order; i++) samples[i] = bits.signed(depth);
  const precision = isFixed ? 0 : bits.unsigned(4) + 1;
  const shift = isFixed ? 0 : bits.signed(5);
  if (precision > 15 || shift < 0) throw new Malformed();
  const coefficients = isFixed ? FIXED[order] : new Float64Array(order).map(() => bits.signed(precision));
  readResidual(bits, samples, order);
  addPrediction(samples, coefficients, shift);
}

function readSubframe(bits: BitReader, samples: Float64Array, fullDepth: number): void {
  const type = bits.unsigned(7);
  // Low bits that are 0 in every sample are left out.
  const wasted = bits.unsigned(1) && bits.unary() + 1;
  const depth = fullDepth - wasted;
  if (type >= 64 || depth < 1) throw new Malformed();
  if (type === 0) samples.fill(bits.signed(depth));
  else if (type === 1) for (let i = 0; i < samples.length; i++) samples[i] = bits.signed(depth);
  else readPredicted(bits, samples, depth, type);
  if (wasted) for (let i = 0, scale = 2 ** wasted; i < samples.length; i++) samples[i] *= scale;
}

function toLeftAndRight(first: Float64Array, second: Float64Array, stereo: Stereo): void {
  if (stereo === 'left, side') for (let i = 0; i < first.length; i++) second[i] = first[i] - second[i];
  else if (stereo === 'side, right') for (let i = 0; i < first.length; i++) first[i] += second[i];
  else {
    for (let i = 0; i < first.length; i++) {
      // The mid was rounded down, which rounding half the side up makes good.
      first[i] += Math.ceil(second[i] / 2);
      second[i] = first[i] - second[i];
    }
  }
}

function checksumHolds(bytes: Uint8Array, size: number): boolean {
  let crc = 0;
  for (let i = 0; i < size; i++) crc = CRC16[(crc >> 8) ^ bytes[i]] ^ ((crc << 8) & 0xffff);
  return crc === 0;
}

function scaleInto(target: Float32Array, samples: Float64Array, depth: number): Float32Array {
  for (let i = 0, scale = 2 ** (1 - depth); i < samples.length; i++) target[i] = samples[i] * scale;
  return target.subarray(0, samples.length);
}

/** A frame's samples, and how many bytes it took. */
export interface FlacFrame {
  channels: Float32Array[];
  size: number;
}

/** Decodes FLAC frames, whichever container they came in. */
export class FlacCodec {
  readonly #whole: Float64Array[] = [];
  readonly #scaled: Float32Array[] = [];

  /** Decodes the frame that opens `bytes`. Its samples are valid until the next call. */
  decode(bytes: Uint8Array, header: FrameHeader): FlacFrame | 'cut short' | 'damaged' {
    const { samples, bits: depth, channelCount, stereo } = header;
    while (this.#whole.length < channelCount) {
      this.#whole.push(new Float64Array(MOST_SAMPLES));
      this.#scaled.push(new Float32Array(MOST_SAMPLES));
    }
    const channels = this.#whole.slice(0, channelCount).map((channel) => channel.subarray(0, samples));
    const side = stereo ? stereo.split(', ').indexOf('side') : -1;
    const bits = new BitReader(bytes, header.size);
    try {
      for (const [i, channel] of channels.entries()) readSubframe(bits, channel, i === side ? depth + 1 : depth);
    } catch (error) {
      if (error instanceof OutOfBits) return 'cut short';
      if (error instanceof Malformed) return 'damaged';
      throw error;
    }
    const size = Math.ceil(bits.position / 8) + 2;
    if (size > bytes.length) return 'cut short';
    if (!checksumHolds(bytes, size)) return 'damaged';
    if (stereo) toLeftAndRight(channels[0], channels[1], stereo);
    return { channels: channels.map((channel, i) => scaleInto(this.#scaled[i], channel, depth)), size };
  }
}
