// Layers I and II code the subbands' samples directly (ISO/IEC 11172-3, sections 2.4.3.2 and 2.4.3.3).
import { Bits } from './bits.as';
import { Header } from './header.as';
import { ROW, slotAddress } from './synthesis.as';

/** Table B.2: how many levels a subband's samples have, for each value of its allocation. */
const LEVELS: i32[][] = [
  [0, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383, 32_767, 65_535],
  [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65_535],
  [0, 3, 5, 7, 9, 15, 31, 65_535],
  [0, 3, 5, 65_535],
  [0, 3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383, 32_767],
  [0, 3, 5, 9, 15, 31, 63, 127],
  [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383],
  [0, 3, 5, 9],
];
const SILENT = -1;

/** Which list of `LEVELS` a subband of layer II uses. `bitrate` is kilobits a second for one channel. */
function listOf(header: Header, bitrate: i32, subband: i32): i32 {
  if (!header.mpeg1) return subband < 4 ? 6 : subband < 11 ? 5 : subband < 30 ? 7 : SILENT;
  if (bitrate <= 48) return subband < 2 ? 4 : subband < (header.rateIndex === 2 ? 12 : 8) ? 5 : SILENT;
  const limit = bitrate <= 80 || header.rateIndex === 1 ? 27 : 30;
  return subband < 3 ? 0 : subband < 11 ? 1 : subband < 23 ? 2 : subband < limit ? 3 : SILENT;
}

/** Each of these has an entry for each subband and channel, at `2 * subband + channel`. */
const levels = new StaticArray<i32>(64);
const sharing = new StaticArray<i32>(64);
/** The same, for each third of a frame in turn. */
const scales = new StaticArray<f32>(3 * 64);
const codes = new StaticArray<i32>(3);
const scaleOfIndex = new StaticArray<f32>(64);
for (let i = 0; i < 64; i++) scaleOfIndex[i] = f32(2 ** (1 - f64(i) / 3));

function readLevels(bits: Bits, header: Header, bitrate: i32, subband: i32): i32 {
  if (header.layer === 1) {
    const allocation = bits.read(4);
    return allocation ? (2 << allocation) - 1 : 0;
  }
  const list = listOf(header, bitrate, subband);
  return list === SILENT ? 0 : LEVELS[list][bits.read(ctz(LEVELS[list].length))];
}

/** In layer II a scale may stand for the next third of the frame too. */
function readScales(bits: Bits, layer: i32): void {
  for (let i = 0; i < 64; i++) if (levels[i]) sharing[i] = layer === 1 ? 2 : bits.read(2);
  for (let i = 0; i < 64; i++) {
    if (!levels[i]) continue;
    scales[i] = scaleOfIndex[bits.read(6)];
    scales[64 + i] = sharing[i] === 0 || sharing[i] === 3 ? scaleOfIndex[bits.read(6)] : scales[i];
    scales[128 + i] = sharing[i] < 2 ? scaleOfIndex[bits.read(6)] : scales[64 + i];
  }
}

/** Reads `count` samples into `codes`. Three of 3, 5 or 9 levels are packed into one number. */
function readCodes(bits: Bits, levelCount: i32, count: i32): void {
  if (count === 3 && levelCount <= 9 && levelCount !== 7) {
    let packed = bits.read(32 - clz(levelCount * levelCount * levelCount));
    for (let i = 0; i < 3; i++, packed /= levelCount) codes[i] = packed % levelCount;
  } else for (let i = 0; i < count; i++) codes[i] = bits.read(32 - clz(levelCount));
}

/** Decodes a frame into the subbands, and gives the number of slots. `bitrate` is in kilobits a second. */
export function decodeLayer1Or2(bits: Bits, header: Header, bitrate: i32): i32 {
  // From this subband up, the channels share their samples and differ only in scale.
  const shared = header.joint ? 4 + 4 * header.extension : 32;
  for (let subband = 0; subband < 32; subband++) {
    const own = header.channels === 2 && subband < shared;
    levels[2 * subband] = readLevels(bits, header, bitrate / header.channels, subband);
    if (own) levels[2 * subband + 1] = readLevels(bits, header, bitrate / 2, subband);
    else levels[2 * subband + 1] = header.channels === 2 ? levels[2 * subband] : 0;
  }
  readScales(bits, header.layer);
  const run = header.layer === 1 ? 1 : 3;
  for (let slot = 0; slot < 12 * run; slot += run) {
    for (let i = 0; i < 64; i++) {
      const levelCount = levels[i];
      if (levelCount && (i % 2 === 0 || i / 2 < shared)) readCodes(bits, levelCount, run);
      const step: f32 = levelCount ? scales[64 * (slot / 12) + i] / f32(levelCount) : 0;
      const first = slotAddress(i % 2, slot) + ROW * (i / 2);
      for (let n = 0; n < run; n++) {
        const fromMiddle = 2 * codes[n] + 1 - levelCount;
        store<f32>(first + 4 * n, step * f32(fromMiddle));
      }
    }
  }
  return 12 * run;
}
