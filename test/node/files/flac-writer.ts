// Writes FLAC as RFC 9639 lays it out, with the depths and codings that no encoder at hand will choose.
import { crcTable } from '../../../src/node/audio-formats/crc.js';

const [CRC8, CRC16] = [crcTable(8, 0x07), crcTable(16, 0x8005)];
const DEPTH_CODES = { 8: 1, 12: 2, 16: 4, 20: 5, 24: 6, 32: 7 };
const FIXED = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

/** How a frame is coded. `order` is of a fixed predictor up to 4, and above that of a linear one. */
export interface Coding {
  samples: number;
  order: number;
  /** 8 to 10 for the three kinds of stereo. */
  stereo?: number;
  /** Whether the residual is written plainly, and not in Rice codes. */
  escaped: boolean;
}

const bitsOf = (value: number, count: number): string =>
  count ? BigInt.asUintN(count, BigInt(value)).toString(2).padStart(count, '0') : '';
const bytesOf = (bits: string): number[] =>
  (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
const widthOf = (values: number[]): number => Math.ceil(Math.log2(1 + Math.max(0, ...values.map(Math.abs))));

function residualBits(residual: number[], escaped: boolean): string {
  const width = widthOf(residual);
  const opening = (parameter: number): string => `010000${bitsOf(parameter, 5)}`;
  if (escaped) return opening(31) + bitsOf(width + 1, 5) + residual.map((value) => bitsOf(value, width + 1)).join('');
  // Rather too small, so that some codes are longer than a word.
  const parameter = Math.max(0, width - 4);
  const codeOf = (folded: number): string => `${'0'.repeat(folded / 2 ** parameter)}1${bitsOf(folded, parameter)}`;
  return opening(parameter) + residual.map((value) => codeOf(value < 0 ? -2 * value - 1 : 2 * value)).join('');
}

function subframeBits(whole: number[], fullDepth: number, { order, escaped }: Coding): string {
  if (whole.every((sample) => sample === whole[0])) return `00000000${bitsOf(whole[0], fullDepth)}`;
  const wasted = whole.every((sample) => sample % 4 === 0) ? 2 : 0;
  const [samples, depth] = [whole.map((sample) => sample / 2 ** wasted), fullDepth - wasted];
  const opening = (type: number, count: number): string =>
    bitsOf(type, 7) +
    (wasted ? '101' : '0') +
    samples
      .slice(0, count)
      .map((sample) => bitsOf(sample, depth))
      .join('');
  const shift = FIXED[order] ? 0 : 13;
  const weights = FIXED[order] ?? Array.from({ length: order }, (_, i) => [16_001, -7901][i] ?? (i % 2 ? 9 : -7));
  const residual = samples.slice(order).map((sample, i) => {
    const sum = weights.reduce(
      (total, weight, back) => total + BigInt(weight) * BigInt(samples[order + i - 1 - back]),
      0n,
    );
    return sample - Number(sum >> BigInt(shift));
  });
  if (order >= samples.length || widthOf(residual) > 30) return opening(1, samples.length);
  if (!shift) return opening(8 + order, order) + residualBits(residual, escaped);
  const predictor = bitsOf(14, 4) + bitsOf(shift, 5) + weights.map((weight) => bitsOf(weight, 15)).join('');
  return opening(31 + order, order) + predictor + residualBits(residual, escaped);
}

function frameBytes(channels: number[][], depth: number, start: number, coding: Coding): number[] {
  const layout = channels.length === 2 && coding.stereo ? coding.stereo : channels.length - 1;
  const [left, right] = channels;
  const side = right && left.map((sample, i) => sample - right[i]);
  const mid = right && left.map((sample, i) => Math.floor((sample + right[i]) / 2));
  const coded = { 8: [left, side], 9: [side, right], 10: [mid, side] }[layout] ?? channels;
  // Sizes vary, so a frame is numbered by its first sample, in the coding of UTF-8.
  const number = Buffer.from(String.fromCodePoint(start));
  const header = [0xff, 0xf9, 0x70, (layout << 4) | ((DEPTH_CODES[depth] ?? 0) << 1), ...number];
  header.push(...bytesOf(bitsOf(left.length - 1, 16)));
  header.push(header.reduce((crc, byte) => CRC8[crc ^ byte], 0));
  const body = coded.map((channel) => subframeBits(channel, depth + Number(channel === side), coding)).join('');
  const bytes = header.concat(bytesOf(body));
  return bytes.concat(
    bytesOf(
      bitsOf(
        bytes.reduce((crc, byte) => CRC16[(crc >> 8) ^ byte] ^ ((crc << 8) & 0xffff), 0),
        16,
      ),
    ),
  );
}

/** A file of whole-number samples, with a frame for each of `codings`. No frame may start from 55,296 to 57,343. */
export function flacOf(channels: number[][], depth: number, sampleRate: number, codings: Coding[]): Buffer {
  const sizes = [
    [16, 16],
    [65_535, 16],
    [0, 48],
  ];
  const format = [
    [sampleRate, 20],
    [channels.length - 1, 3],
    [depth - 1, 5],
    [channels[0].length, 36],
    [0, 128],
  ];
  const info = bytesOf([...sizes, ...format].map(([value, count]) => bitsOf(value, count)).join(''));
  let end = 0;
  const frames = codings.map((coding) => {
    const start = end;
    end += coding.samples;
    return Buffer.from(
      frameBytes(
        channels.map((channel) => channel.slice(start, end)),
        depth,
        start,
        coding,
      ),
    );
  });
  return Buffer.concat([Buffer.from('fLaC\x80\0\0\x22', 'latin1'), Buffer.from(info), ...frames]);
}
