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

/** Stores twelve slots' worth of one sample. */
function storeSample(address: usize, first: v128, second: v128, third: v128): void {
  inline.always(scatter(address, 128, first));
  inline.always(scatter(address + 512, 128, second));
  inline.always(scatter(address + 1024, 128, third));
}

/**
 * Windows one sample of the twelve slots from `slots`, and its mirror image, which reads the same two rows. So each
 * vector that is loaded is used two or three times.
 */
function windowSample(slots: usize, sample: i32, output: usize): void {
  const mirror = (32 - sample) & 31;
  let row = slots + ROW * resultRows[32 + resultBehind(sample)];
  let otherRow = slots + ROW * resultRows[32 + resultBehind(32 + sample)];
  let a0 = f32x4.splat(0);
  let a1 = a0;
  let a2 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  for (let tap = 0, own = weights + 256 * sample, its = weights + 256 * mirror; tap < 16; tap++) {
    const weight = v128.load(own + 16 * tap);
    const mirrorWeight = v128.load(its + 16 * tap);
    const at = row - 4 * tap;
    const x0 = v128.load(at);
    const x1 = v128.load(at, 16);
    const x2 = v128.load(at, 32);
    a0 = addProduct(a0, x0, weight);
    a1 = addProduct(a1, x1, weight);
    a2 = addProduct(a2, x2, weight);
    b0 = addProduct(b0, x0, mirrorWeight);
    b1 = addProduct(b1, x1, mirrorWeight);
    b2 = addProduct(b2, x2, mirrorWeight);
    // The taps take the two rows in turn.
    const next = otherRow;
    otherRow = row;
    row = next;
  }
  inline.always(storeSample(output + 4 * sample, a0, a1, a2));
  inline.always(storeSample(output + 4 * mirror, b0, b1, b2));
}

/** Turns a channel's `slots` into samples at `output`, which needs room for whole twelves of slots. */
export function synthesize(channel: i32, slots: i32, output: usize): void {
  const first = slotAddress(channel, 0);
  transform(first, ROW, 32, 4 * slots);
  for (let slot = 0; slot < slots; slot += 12) {
    for (let sample = 0; sample <= 16; sample++) windowSample(first + 4 * slot, sample, output + 128 * slot);
  }
  // The last slots become the history.
  for (let row = first - 4 * HISTORY, end = row + CHANNEL; row < end; row += ROW) {
    for (let p = row; p < row + 4 * HISTORY; p += 16) v128.store(p, v128.load(p + 4 * slots));
  }
}
