// Stockham's FFT, which goes back and forth between two buffers and so needs no reordering.
import { layout } from './layout.as';
import { add, cosine, productIm, productRe, scaled, sine, sub } from './maths.as';
import { Channels, Floats } from './memory.as';

/** The sine of a third of a turn. */
const SINE_OF_THIRD: f32 = 0.866_025_4;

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

/** The last pass where the size is twice a power of four. */
function passOfTwo(from: Floats, to: Floats): void {
  const half = layout.bins;
  for (let i = 0; i < half; i += 4) {
    to.setFour(i, add(from.four(i), from.four(i + half)));
    to.setFour(i + half, sub(from.four(i), from.four(i + half)));
  }
}

/**
 * The last pass where the size is six times a power of four: a transform of three on the even inputs, and one on the
 * odd. It writes the real or the imaginary part. `other` is the other part, and `turn` the sine with which that counts.
 */
function passOfSix(from: Floats, other: Floats, turn: f32, to: Floats): void {
  const sixth = layout.size / 6;
  for (let i = 0; i < sixth; i += 4) {
    const evenPair = add(from.four(i + 2 * sixth), from.four(i + 4 * sixth));
    const evenSum = add(from.four(i), evenPair);
    const evenMiddle = sub(from.four(i), scaled(evenPair, 0.5));
    const evenSide = scaled(sub(other.four(i + 2 * sixth), other.four(i + 4 * sixth)), turn);
    const oddPair = add(from.four(i + 5 * sixth), from.four(i + sixth));
    const oddSum = add(from.four(i + 3 * sixth), oddPair);
    const oddMiddle = sub(from.four(i + 3 * sixth), scaled(oddPair, 0.5));
    const oddSide = scaled(sub(other.four(i + 5 * sixth), other.four(i + sixth)), turn);
    to.setFour(i, add(evenSum, oddSum));
    to.setFour(i + sixth, sub(add(evenMiddle, evenSide), add(oddMiddle, oddSide)));
    to.setFour(i + 2 * sixth, add(sub(evenMiddle, evenSide), sub(oddMiddle, oddSide)));
    to.setFour(i + 3 * sixth, sub(evenSum, oddSum));
    to.setFour(i + 4 * sixth, add(add(evenMiddle, evenSide), add(oddMiddle, oddSide)));
    to.setFour(i + 5 * sixth, sub(sub(evenMiddle, evenSide), sub(oddMiddle, oddSide)));
  }
}

/** Transforms `layout.size` complex numbers in place. With `re` and `im` swapped it is the inverse, unscaled. */
export function fft(re: Floats, im: Floats): void {
  let isInSpare = false;
  let stride = 1;
  for (; (layout.size / stride) % 4 === 0; stride *= 4) {
    if (isInSpare) passOfFour(spare[0], spare[1], re, im, stride);
    else passOfFour(re, im, spare[0], spare[1], stride);
    isInSpare = !isInSpare;
  }
  if (!isInSpare) {
    spare[0].copy(re, layout.size);
    spare[1].copy(im, layout.size);
  }
  if (layout.size === 6 * stride) {
    passOfSix(spare[0], spare[1], SINE_OF_THIRD, re);
    passOfSix(spare[1], spare[0], -SINE_OF_THIRD, im);
  } else if (layout.size === 2 * stride) {
    passOfTwo(spare[0], re);
    passOfTwo(spare[1], im);
  } else {
    re.copy(spare[0], layout.size);
    im.copy(spare[1], layout.size);
  }
}
