// The headers of FLAC's streams and frames (RFC 9639, sections 8.2 and 9.1).
import { crcTable } from './crc.js';
import { damaged } from './decoder.js';

/** Bytes in a STREAMINFO block, its own header included, and in the longest header of a frame. */
export const STREAM_INFO_BYTES = 38;
export const LONGEST_HEADER = 16;

/** What a stream says of itself. A frame may refer to it for its rate and its depth. */
export interface StreamInfo {
  sampleRate: number;
  bits: number;
  /** Samples in each channel, or 0 if the encoder did not know. */
  length: number;
}

/** How two channels are coded. A side is left less right. */
export type Stereo = 'left, side' | 'side, right' | 'mid, side';

export interface FrameHeader {
  /** Bytes in the header. */
  size: number;
  /** Where it belongs: the number of its first sample if `isVariable`, and otherwise of the frame. */
  number: number;
  isVariable: boolean;
  /** Samples in each channel. */
  samples: number;
  sampleRate: number;
  bits: number;
  channelCount: number;
  stereo: Stereo | undefined;
}

const CRC8 = crcTable(8, 0x07);
const RATES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const DEPTHS = [0, 8, 12, 0, 16, 20, 24, 32];
const STEREO: Record<number, Stereo> = { 8: 'left, side', 9: 'side, right', 10: 'mid, side' };

export function readStreamInfo(block: Buffer): StreamInfo {
  if (block.length < STREAM_INFO_BYTES || block[0] & 0x7f) throw damaged('it has no STREAMINFO block');
  return {
    sampleRate: block.readUIntBE(14, 3) >> 4,
    bits: ((block.readUInt16BE(16) >> 4) & 31) + 1,
    length: block.readUIntBE(17, 5) % 2 ** 36,
  };
}

/** The header of the frame that opens `bytes`, if one does. */
export function readFrameHeader(bytes: Buffer, info?: StreamInfo): FrameHeader | undefined {
  if (bytes[0] !== 0xff || (bytes[1] & 0xfe) !== 0xf8) return;
  const [sizeCode, rateCode, layout, depthCode] = [bytes[2] >> 4, bytes[2] & 15, bytes[3] >> 4, (bytes[3] >> 1) & 7];
  // The frame's number is coded like UTF-8: its leading ones count its bytes.
  const ones = Math.clz32(~bytes[4] << 24);
  const sizeAt = 4 + (ones || 1);
  const sizeBytes = sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0;
  const rateBytes = rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0;
  const size = sizeAt + sizeBytes + rateBytes + 1;
  if (!sizeCode || layout > 10 || size > bytes.length) return;
  if (bytes.subarray(0, size).reduce((crc, byte) => CRC8[crc ^ byte], 0)) return;
  const usualSamples = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  const samples = sizeBytes ? bytes.readUIntBE(sizeAt, sizeBytes) + 1 : usualSamples;
  // An unusual rate is written out in kilohertz, hertz or tens of hertz.
  const written = rateBytes && bytes.readUIntBE(sizeAt + sizeBytes, rateBytes) * [1000, 1, 10][rateCode - 12];
  const sampleRate = rateCode ? (RATES[rateCode] ?? written) : info?.sampleRate;
  const bits = depthCode ? DEPTHS[depthCode] : info?.bits;
  if (!sampleRate || !bits) return;
  const number = bytes.subarray(5, sizeAt).reduce((sum, byte) => sum * 64 + (byte & 63), bytes[4] & (0x7f >> ones));
  return {
    size,
    number,
    isVariable: bytes[1] === 0xf9,
    samples,
    sampleRate,
    bits,
    channelCount: layout < 8 ? layout + 1 : 2,
    stereo: STEREO[layout],
  };
}
