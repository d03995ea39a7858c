import { MOST_CHANNELS } from '../limits.js';
import type { ByteFile } from './byte-file.js';
import { isPlaceholder } from './chunks.js';
import { type Block, damaged, endsEarly } from './decoder.js';

/** How uncompressed samples are laid out. */
export interface PcmFormat {
  encoding: 'signed' | 'unsigned' | 'float' | 'a-law' | 'mu-law';
  /** Bytes in one sample of one channel. */
  width: number;
  littleEndian: boolean;
  channelCount: number;
  sampleRate: number;
}

const BLOCK_BYTES = 1 << 18;

/** ITU-T G.711. */
function fromALaw(byte: number): number {
  const [exponent, mantissa] = [((byte ^ 0x55) >> 4) & 7, (byte ^ 0x55) & 15];
  const size = exponent ? ((mantissa << 4) + 0x108) << (exponent - 1) : (mantissa << 4) + 8;
  return (byte & 0x80 ? size : -size) / 0x8000;
}

/** ITU-T G.711. */
function fromMuLaw(byte: number): number {
  const size = ((((~byte & 15) << 3) + 0x84) << ((~byte >> 4) & 7)) - 0x84;
  return (byte & 0x80 ? size : -size) / 0x8000;
}

function sampleReader(view: DataView, { encoding, width, littleEndian: little }: PcmFormat): (at: number) => number {
  switch (`${encoding} ${width * 8}`) {
    case 'unsigned 8':
      return (at) => (view.getUint8(at) - 0x80) / 0x80;
    case 'signed 8':
      return (at) => view.getInt8(at) / 0x80;
    case 'signed 16':
      return (at) => view.getInt16(at, little) / 0x8000;
    case 'signed 24':
      return little
        ? (at) => (view.getInt16(at + 1, true) * 0x100 + view.getUint8(at)) / 0x80_0000
        : (at) => (view.getInt16(at) * 0x100 + view.getUint8(at + 2)) / 0x80_0000;
    case 'signed 32':
      return (at) => view.getInt32(at, little) / 2 ** 31;
    case 'signed 64':
      return (at) => view.getInt32(little ? at + 4 : at, little) / 2 ** 31;
    case 'float 32':
      return (at) => view.getFloat32(at, little);
    case 'float 64':
      return (at) => view.getFloat64(at, little);
    case 'a-law 8':
      return (at) => fromALaw(view.getUint8(at));
    case 'mu-law 8':
      return (at) => fromMuLaw(view.getUint8(at));
    default:
      throw damaged(`its header gives ${encoding} samples of ${width * 8} bits`);
  }
}

/** The whole frames among interleaved bytes, as an array for each channel. */
export function toChannels(bytes: Uint8Array, format: PcmFormat): Float32Array[] {
  const read = sampleReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), format);
  const stride = format.width * format.channelCount;
  return Array.from({ length: format.channelCount }, (_, channel) => {
    const samples = new Float32Array(Math.floor(bytes.length / stride));
    for (let i = 0, at = channel * format.width; i < samples.length; i++, at += stride) samples[i] = read(at);
    return samples;
  });
}

/** Streams `length` bytes of samples from `start`. If that is a placeholder, they run to the end of the file. */
export function* pcmBlocks(file: ByteFile, format: PcmFormat, start: number, length: number): Generator<Block> {
  const { width, channelCount, sampleRate } = format;
  if (!width || !channelCount || !sampleRate) throw damaged('its header gives no sample size, channels or sample rate');
  if (channelCount > MOST_CHANNELS) throw new Error(`it has ${channelCount} channels; the limit is ${MOST_CHANNELS}`);
  const stride = width * channelCount;
  const step = Math.ceil(BLOCK_BYTES / stride) * stride;
  const isOpenEnded = isPlaceholder(length);
  const present = Math.max(0, Math.min(isOpenEnded ? Infinity : length, file.size - start));
  const duration = present / stride / sampleRate;
  for (let done = 0; done < present; done += step) {
    const bytes = file.read(start + done, Math.min(step, present - done));
    yield { channels: toChannels(bytes, format), sampleRate, duration, progress: (done + bytes.length) / present };
  }
  if (!isOpenEnded && length - present >= stride) {
    throw endsEarly(duration, length / stride / sampleRate);
  }
}
