// Stockham's FFT, which goes back and forth between two buffers and so needs no reordering.
import { layout } from './layout.as';
import { add, cosine, productIm, productRe, sine, sub } from './maths.as';
import { Channels, Floats } from './memory.as';

/** For the three turned outputs of a butterfly, the real and then the imaginary parts of their factors. */
let twiddles!: Channels;
let spare!: Channels;

export function setUpFft(): void {
  const quarter = layout.size / 4;
  twiddles = new Channels(6, quarter);
  spare = new Channels(2, layout.size);
  for (let output = 1; output < 4; output++) {
    for (let i = 0; i < quarter; i++) {
      twiddles[2 * output - 2][i] = f32(cosine(f64(output * i) / layout.size));
      twiddles[2 * output - 1][i] = f32(-sine(f64(output * i) / layout.size));
    }
  }
}

/** Stores the four outputs of four butterflies. In the first pass, those of one butterfly are neighbours. */
function storeOutputs(to: Floats, stride: i32, a: v128, b: v128, c: v128, d: v128): void {
  if (stride > 1) {
    to.setFour(0, a);
    to.setFour(stride, b);
    to.setFour(2 * stride, c);
    to.setFour(3 * stride, d);
    return;
  }
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  to.setFour(0, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
  to.setFour(4, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7));
  to.setFour(8, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5));
  to.setFour(12, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7));
}

/** In the first pass each butterfly has a factor of its own. Later, `stride` neighbours share one. */
function twiddle(table: Floats, index: i32, stride: i32): v128 {
  return stride > 1 ? f32x4.splat(table[index]) : table.four(index);
}

function passOfFour(re: Floats, im: Floats, toRe: Floats, toIm: Floats, stride: i32): void {
  const quarter = layout.size / 4;
  const run = max(stride, 4);
  for (let first = 0; first < quarter; first += run) {
    const re1 = twiddle(twiddles[0], first, stride);
    const im1 = twiddle(twiddles[1], first, stride);
    const re2 = twiddle(twiddles[2], first, stride);
    const im2 = twiddle(twiddles[3], first, stride);
    const re3 = twiddle(twiddles[4], first, stride);
    const im3 = twiddle(twiddles[5], first, stride);
    for (let i = first; i < first + run; i += 4) {
      const evenSumRe = add(re.four(i), re.four(i + 2 * quarter));
      const evenGapRe = sub(re.four(i), re.four(i + 2 * quarter));
      const oddSumRe = add(re.four(i + quarter), re.four(i + 3 * quarter));
      const oddGapRe = sub(re.four(i + quarter), re.four(i + 3 * quarter));
      const evenSumIm = add(im.four(i), im.four(i + 2 * quarter));
      const evenGapIm = sub(im.four(i), im.four(i + 2 * quarter));
      const oddSumIm = add(im.four(i + quarter), im.four(i + 3 * quarter));
      const oddGapIm = sub(im.four(i + quarter), im.four(i + 3 * quarter));
      const bRe = add(evenGapRe, oddGapIm);
      const bIm = sub(evenGapIm, oddGapRe);
      const cRe = sub(evenSumRe, oddSumRe);
      const cIm = sub(evenSumIm, oddSumIm);
      const dRe = sub(evenGapRe, oddGapIm);
      const dIm = add(evenGapIm, oddGapRe);
      storeOutputs(
        toRe.from(3 * first + i),
        stride,
        add(evenSumRe, oddSumRe),
        productRe(bRe, bIm, re1, im1),
        productRe(cRe, cIm, re2, im2),
        productRe(dRe, dIm, re3, im3),
      );
      storeOutputs(
        toIm.from(3 * first + i),
        stride,
        add(evenSumIm, oddSumIm),
        productIm(bRe, bIm, re1, im1),
        productIm(cRe, cIm, re2, im2),
        productIm(dRe, dIm, re3, im3),
      );
    }
  }
}

/** The last pass where the size is not a power of four. It has no factors, and may work in place. */
function passOfTwo(from: Floats, to: Floats): void {
  const half = layout.bins;
  for (let i = 0; i < half; i += 4) {
    const a = from.four(i);
    const b = from.four(i + half);
    to.setFour(i, add(a, b));
    to.setFour(i + half, sub(a, b));
  }
}

/** Transforms `layout.size` complex numbers in place. With `re` and `im` swapped it is the inverse, unscaled. */
export function fft(re: Floats, im: Floats): void {
  let isInSpare = false;
  let stride = 1;
  for (; 4 * stride <= layout.size; stride *= 4) {
    if (isInSpare) passOfFour(spare[0], spare[1], re, im, stride);
    else passOfFour(re, im, spare[0], spare[1], stride);
    isInSpare = !isInSpare;
  }
  if (stride < layout.size) {
    passOfTwo(isInSpare ? spare[0] : re, re);
    passOfTwo(isInSpare ? spare[1] : im, im);
  } else if (isInSpare) {
    re.copy(spare[0], layout.size);
    im.copy(spare[1], layout.size);
  }
}
