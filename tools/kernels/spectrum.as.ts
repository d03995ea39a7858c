// AssemblyScript. The kernel that turns frames of samples into the powers of their bands, four frames at a time.
import { at, BANDS } from './memory.as';

const WINDOW = 512;
const POINTS = WINDOW / 2;

/** Windows four frames into the lanes of POINTS complex vectors, in bit-reversed order. */
function gather(work: usize, input: usize, hop: usize, window: usize, order: usize): void {
  for (let n: usize = 0; n < at(WINDOW); n += 16) {
    const shape = v128.load(window + n);
    const a = f32x4.mul(v128.load(input + n), shape);
    const b = f32x4.mul(v128.load(input + n + hop), shape);
    const c = f32x4.mul(v128.load(input + n + hop * 2), shape);
    const d = f32x4.mul(v128.load(input + n + hop * 3), shape);
    const ab0 = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const cd0 = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const ab1 = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const cd1 = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    // An odd point's reversed index is half the length beyond that of the even point before it.
    const p = work + ((i32(load<f32>(order + (n >> 1))) as usize) << 5);
    v128.store(p, v128.shuffle<f64>(ab0, cd0, 0, 2));
    v128.store(p, v128.shuffle<f64>(ab0, cd0, 1, 3), 16);
    v128.store(p, v128.shuffle<f64>(ab1, cd1, 0, 2), POINTS * 16);
    v128.store(p, v128.shuffle<f64>(ab1, cd1, 1, 3), POINTS * 16 + 16);
  }
}

/** The real and the imaginary part of a complex vector that is turned clockwise by an angle. */
function turnedRe(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return f32x4.add(f32x4.mul(re, cos), f32x4.mul(im, sin));
}

function turnedIm(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return f32x4.sub(f32x4.mul(im, cos), f32x4.mul(re, sin));
}

function storePair(sum: usize, difference: usize, x: v128, y: v128): void {
  v128.store(sum, f32x4.add(x, y));
  v128.store(difference, f32x4.sub(x, y));
}

/** Each pass does two stages of the FFT on four points, a to d, which halves the loads and the stores. */
function butterflies(work: usize, twiddles: usize): void {
  for (let span: usize = 32, turn: usize = POINTS * 4; span < at(POINTS * 8); span <<= 2, turn >>= 2) {
    for (let k: usize = 0, w: usize = 0; k < span; k += 32, w += turn) {
      const cos1 = v128.load32_splat(twiddles + 2 * w);
      const sin1 = v128.load32_splat(twiddles + 2 * w, 4);
      const cos2 = v128.load32_splat(twiddles + w);
      const sin2 = v128.load32_splat(twiddles + w, 4);
      for (let a = work + k, end = work + POINTS * 32; a < end; a += span << 2) {
        const b = a + span;
        const c = b + span;
        const d = c + span;
        const dRe = turnedRe(v128.load(d), v128.load(d, 16), cos1, sin1);
        const dIm = turnedIm(v128.load(d), v128.load(d, 16), cos1, sin1);
        const sumRe = f32x4.add(v128.load(c), dRe);
        const sumIm = f32x4.add(v128.load(c, 16), dIm);
        const gapRe = f32x4.sub(v128.load(c), dRe);
        const gapIm = f32x4.sub(v128.load(c, 16), dIm);
        const bRe = turnedRe(v128.load(b), v128.load(b, 16), cos1, sin1);
        const bIm = turnedIm(v128.load(b), v128.load(b, 16), cos1, sin1);
        const aRe = v128.load(a);
        const aIm = v128.load(a, 16);
        storePair(a, c, f32x4.add(aRe, bRe), turnedRe(sumRe, sumIm, cos2, sin2));
        storePair(a + 16, c + 16, f32x4.add(aIm, bIm), turnedIm(sumRe, sumIm, cos2, sin2));
        // The odd points turn a quarter further, which swaps their parts and negates one.
        storePair(b, d, f32x4.sub(aRe, bRe), turnedIm(gapRe, gapIm, cos2, sin2));
        storePair(d + 16, b + 16, f32x4.sub(aIm, bIm), turnedRe(gapRe, gapIm, cos2, sin2));
      }
    }
  }
}

/** Unpacks each bin of the real transform, and shares its power between the two bands that it lies between. */
function sumBands(bands: usize, work: usize, twiddles: usize, places: usize, bins: i32): void {
  memory.fill(bands, 0, (BANDS + 3) * 16);
  for (let k: usize = 1; k < (bins as usize); k++) {
    const p = work + (k << 5);
    const q = work + POINTS * 32 - (k << 5);
    const cos = v128.load32_splat(twiddles + (k << 3));
    const sin = v128.load32_splat(twiddles + (k << 3), 4);
    const oddRe = f32x4.add(v128.load(p, 16), v128.load(q, 16));
    const oddIm = f32x4.sub(v128.load(q), v128.load(p));
    const evenRe = f32x4.add(v128.load(p), v128.load(q));
    const evenIm = f32x4.sub(v128.load(p, 16), v128.load(q, 16));
    const re = f32x4.add(evenRe, f32x4.add(f32x4.mul(oddRe, cos), f32x4.mul(oddIm, sin)));
    const im = f32x4.add(evenIm, f32x4.sub(f32x4.mul(oddIm, cos), f32x4.mul(oddRe, sin)));
    const power = f32x4.mul(f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im)), f32x4.splat(0.25));
    const place = load<f32>(places + (k << 2));
    const lower = bands + ((i32(place) as usize) << 4);
    const upperShare = f32x4.mul(power, f32x4.splat(place - floor(place)));
    v128.store(lower, f32x4.add(v128.load(lower), f32x4.sub(power, upperShare)));
    v128.store(lower, f32x4.add(v128.load(lower, 16), upperShare), 16);
  }
}

export function bandPower(output: i32, input: i32, frames: i32, hop: i32, tables: i32, bins: i32, scratch: i32): void {
  const work = at(scratch);
  const bands = work + POINTS * 32;
  const twiddles = at(tables + WINDOW);
  for (let frame = 0; frame < frames; frame += 4) {
    gather(work, at(input + frame * hop), at(hop), at(tables), at(tables + 2 * WINDOW));
    butterflies(work, twiddles);
    sumBands(bands, work, twiddles, at(tables + 2 * WINDOW + POINTS), bins);
    for (let band = 0; band < BANDS; band++) {
      const power = v128.load(bands + ((band + 1) << 4));
      const p = at(output + frame * BANDS + band);
      v128.store32_lane(p, power, 0);
      v128.store32_lane(p, power, 1, BANDS * 4);
      v128.store32_lane(p, power, 2, BANDS * 8);
      v128.store32_lane(p, power, 3, BANDS * 12);
    }
  }
}
