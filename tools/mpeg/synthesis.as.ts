// The filter bank that every layer ends in: each time slot of 32 subbands becomes 32 samples. A subband is a row of
// slots, so a vector holds four slots, and the transform works on whole rows.
import { HALF_WINDOW } from './tables.as';
import { addProduct, floats, scatter, setVector, vector } from './vectors.as';

/** The slots before a frame that the window reaches back to, and the most slots in a frame. */
const HISTORY = 16;
const SLOTS = 36;
/** Bytes from one subband to the next. */
export const ROW = 4 * (HISTORY + SLOTS);
const CHANNEL = 32 * ROW;
const rows = floats((2 * CHANNEL) / 4);

/** Where a layer puts the sample of subband 0 in a slot. */
export function slotAddress(channel: i32, slot: i32): usize {
  return rows + channel * CHANNEL + 4 * (HISTORY + slot);
}

/**
 * Lee's fast cosine transform, in place, of `count` rows that lie `step` bytes apart. It folds them into sums and
 * scaled differences, transforms each half, and adds each odd result to the one before it.
 */
function transform(first: usize, step: i32, count: i32, bytes: usize): void {
  const half = count >> 1;
  const last = first + (count - 1) * step;
  for (let i = 0; i < half; i++) {
    const scale = vector(foldScales, half + i);
    for (let p = first + i * step, q = last - i * step, end = p + bytes; p < end; p += 16, q += 16) {
      const a = v128.load(p);
      const b = v128.load(q);
      v128.store(p, f32x4.add(a, b));
      v128.store(q, f32x4.mul(f32x4.sub(a, b), scale));
    }
  }
  if (half === 1) return;
  transform(first, step, half, bytes);
  transform(last, -step, half, bytes);
  for (let k = 0; k + 1 < half; k++) {
    let q = last - step * resultRows[half + k + 1];
    for (let p = last - step * resultRows[half + k], end = p + bytes; p < end; p += 16, q += 16) {
      v128.store(p, f32x4.add(v128.load(p), v128.load(q)));
    }
  }
}

/** At `half + i`, the scale of difference i in a transform of twice `half` rows. */
const foldScales = floats(4 * 32);
/** At `count + k`, the row in which a transform of `count` rows leaves result k. */
const resultRows = new StaticArray<i32>(64);
for (let half = 1; half < 32; half *= 2) {
  for (let i = 0; i < half; i++) {
    setVector(foldScales, half + i, 0.5 / Math.cos((Math.PI * (2 * i + 1)) / (4 * half)));
    resultRows[2 * (half + i)] = resultRows[half + i];
    resultRows[2 * (half + i) + 1] = 2 * half - 1 - resultRows[half + i];
  }
}

/** The standard's 64 values V are the 32 results, mirrored and negated. This is the result behind V[i]. */
function resultBehind(i: i32): i32 {
  return i < 16 ? 16 + i : abs(48 - i) & 31;
}

/** For each of the 32 samples of a slot, the weights of this slot and the 15 before it, with the signs of V. */
const weights = floats(4 * 512);
for (let i = 0; i < 512; i++) {
  const value = i <= 256 ? HALF_WINDOW[i] : i % 64 ? -HALF_WINDOW[512 - i] : HALF_WINDOW[512 - i];
  const sign = i % 64 < 16 ? 1 : i % 64 === 16 ? 0 : -1;
  setVector(weights, (i % 32) * 16 + i / 32, f64(sign * value) / 65_536);
}

/** Every second tap of a sample's window: those of a row at the slots 0, 2, ... 14 before `slot`. */
function alternateTaps(slot: usize, taps: usize): v128 {
  const oldest = slot - 56;
  let a = f32x4.mul(v128.load(oldest, 56), v128.load(taps));
  let b = f32x4.mul(v128.load(oldest, 48), v128.load(taps, 32));
  a = addProduct(a, v128.load(oldest, 40), v128.load(taps, 64));
  b = addProduct(b, v128.load(oldest, 32), v128.load(taps, 96));
  a = addProduct(a, v128.load(oldest, 24), v128.load(taps, 128));
  b = addProduct(b, v128.load(oldest, 16), v128.load(taps, 160));
  a = addProduct(a, v128.load(oldest, 8), v128.load(taps, 192));
  b = addProduct(b, v128.load(oldest), v128.load(taps, 224));
  return f32x4.add(a, b);
}

/** Turns a channel's `slots` into samples at `output`, which needs room for whole fours of slots. */
export function synthesize(channel: i32, slots: i32, output: usize): void {
  const first = slotAddress(channel, 0);
  transform(first, ROW, 32, 4 * slots);
  for (let sample = 0; sample < 32; sample++) {
    const even = first + ROW * resultRows[32 + resultBehind(sample)];
    const odd = first + ROW * resultRows[32 + resultBehind(32 + sample)] - 4;
    const taps = weights + 256 * sample;
    for (let at = 0; at < 4 * slots; at += 16) {
      const sum = f32x4.add(
        inline.always(alternateTaps(even + at, taps)),
        inline.always(alternateTaps(odd + at, taps + 16)),
      );
      inline.always(scatter(output + 32 * at + 4 * sample, 128, sum));
    }
  }
  // The last slots become the history.
  for (let row = first - 4 * HISTORY, end = row + CHANNEL; row < end; row += ROW) {
    for (let p = row; p < row + 4 * HISTORY; p += 16) v128.store(p, v128.load(p + 4 * slots));
  }
}
