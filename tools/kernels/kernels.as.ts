// AssemblyScript. Each export is the SIMD twin of a function in src/analysis/kernels/scalar.ts, and
// src/analysis/kernels/kernels.ts states its contract. Arguments count floats; addresses here count bytes.

import { at, BANDS } from './memory.as';

export { bandPower } from './spectrum.as';

function sumLanes(v: v128): f32 {
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function dot(a: i32, b: i32, count: i32): f32 {
  let even = f32x4.splat(0);
  let odd = even;
  for (let p = at(a), q = at(b), end = at(a + count); p < end; p += 64, q += 64) {
    const first = f32x4.add(f32x4.mul(v128.load(p), v128.load(q)), f32x4.mul(v128.load(p, 16), v128.load(q, 16)));
    const last = f32x4.add(
      f32x4.mul(v128.load(p, 32), v128.load(q, 32)),
      f32x4.mul(v128.load(p, 48), v128.load(q, 48)),
    );
    even = f32x4.add(even, first);
    odd = f32x4.add(odd, last);
  }
  return sumLanes(f32x4.add(even, odd));
}

export function addScaled(target: i32, source: i32, gain: f32, count: i32): void {
  const gains = f32x4.splat(gain);
  for (let p = at(target), q = at(source), end = at(target + count); p < end; p += 16, q += 16) {
    v128.store(p, f32x4.add(v128.load(p), f32x4.mul(v128.load(q), gains)));
  }
}

/** The natural logarithm: the exponent bits, plus the series of 2 atanh((m - 1) / (m + 1)) for the mantissa m. */
function log(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const zz = f32x4.mul(z, z);
  let series = f32x4.add(f32x4.splat(2.0 / 5), f32x4.mul(zz, f32x4.splat(2.0 / 7)));
  series = f32x4.add(f32x4.splat(2.0 / 3), f32x4.mul(zz, series));
  series = f32x4.add(f32x4.splat(2), f32x4.mul(zz, series));
  return f32x4.add(f32x4.mul(z, series), f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(Mathf.LN2)));
}

const ROW = (BANDS + 4) * 4;

export function rises(output: i32, power: i32, gain: f32, history: i32, memoryRate: f32): void {
  const zero = f32x4.splat(0);
  // Rows of history: the frame before last, the last frame, this frame, and the running mean.
  const rows = at(history);
  for (let n: usize = 0; n < at(BANDS); n += 16) {
    const p = rows + n;
    const scaled = f32x4.mul(v128.load(at(power) + n), f32x4.splat(gain));
    const loud = f32x4.mul(inline.always(log(f32x4.add(scaled, f32x4.splat(1)))), f32x4.splat(0.25));
    const nearby = f32x4.pmax(f32x4.pmax(v128.load(p), v128.load(p, 4)), v128.load(p, 8));
    const usual = v128.load(p, 3 * ROW + 4);
    const change = f32x4.sub(loud, usual);
    const fast = f32x4.pmax(f32x4.sub(loud, v128.load(p, ROW + 4)), zero);
    const firm = f32x4.pmax(f32x4.sub(loud, nearby), zero);
    const slow = f32x4.pmax(change, zero);
    v128.store(p, loud, 2 * ROW + 4);
    // The floor keeps a long silence from decaying into denormal numbers, which are slow.
    const mean = f32x4.add(usual, f32x4.mul(change, f32x4.splat(memoryRate)));
    v128.store(p, f32x4.pmax(mean, f32x4.splat(1e-12)), 3 * ROW + 4);
    const low = v128.shuffle<f32>(loud, fast, 0, 4, 1, 5);
    const lowRest = v128.shuffle<f32>(firm, slow, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(loud, fast, 2, 6, 3, 7);
    const highRest = v128.shuffle<f32>(firm, slow, 2, 6, 3, 7);
    const q = at(output) + (n << 2);
    v128.store(q, v128.shuffle<f64>(low, lowRest, 0, 2));
    v128.store(q, v128.shuffle<f64>(low, lowRest, 1, 3), 16);
    v128.store(q, v128.shuffle<f64>(high, highRest, 0, 2), 32);
    v128.store(q, v128.shuffle<f64>(high, highRest, 1, 3), 48);
  }
  memory.copy(rows, rows + ROW, 2 * ROW);
}

function storeEight(p: usize, left: v128, right: v128, least: v128): void {
  v128.store(p, f32x4.pmax(left, least));
  v128.store(p, f32x4.pmax(right, least), 16);
}

/** Works in tiles of four rows by eight outputs, whose eight sums stay in registers. */
export function convolve(
  output: i32,
  outputs: i32,
  rows: i32,
  input: i32,
  inputs: i32,
  stride: i32,
  taps: i32,
  tapStride: i32,
  weights: i32,
  least: f32,
  slide: i32,
): void {
  const next = at(stride);
  const width = at(outputs);
  for (let column = 0; column < outputs; column += 8) {
    const biases = at(weights + column * (taps * inputs + 1));
    for (let row = 0; row < rows; row += 4) {
      let a0 = v128.load(biases);
      let a1 = v128.load(biases, 16);
      let b0 = a0;
      let b1 = a1;
      let c0 = a0;
      let c1 = a1;
      let d0 = a0;
      let d1 = a1;
      for (let tap = 0, w = biases + 32; tap < taps; tap++) {
        let p = at(input + row * stride + tap * tapStride + (column >> 3) * slide);
        const end = p + at(inputs);
        do {
          const w0 = v128.load(w);
          const w1 = v128.load(w, 16);
          let x = v128.load32_splat(p);
          a0 = f32x4.add(a0, f32x4.mul(x, w0));
          a1 = f32x4.add(a1, f32x4.mul(x, w1));
          x = v128.load32_splat(p + next);
          b0 = f32x4.add(b0, f32x4.mul(x, w0));
          b1 = f32x4.add(b1, f32x4.mul(x, w1));
          x = v128.load32_splat(p + next * 2);
          c0 = f32x4.add(c0, f32x4.mul(x, w0));
          c1 = f32x4.add(c1, f32x4.mul(x, w1));
          x = v128.load32_splat(p + next * 3);
          d0 = f32x4.add(d0, f32x4.mul(x, w0));
          d1 = f32x4.add(d1, f32x4.mul(x, w1));
          p += 4;
          w += 32;
        } while (p < end);
      }
      const q = at(output + row * outputs + column);
      const floors = f32x4.splat(least);
      storeEight(q, a0, a1, floors);
      storeEight(q + width, b0, b1, floors);
      storeEight(q + width * 2, c0, c1, floors);
      storeEight(q + width * 3, d0, d1, floors);
    }
  }
}

/** Four frames go at once, since a beat is longer than that and none of them can depend on another. */
export function advance(
  scores: i32,
  origins: i32,
  row: i32,
  gains: i32,
  frames: i32,
  states: i32,
  count: i32,
  stretch: f32,
  jump: f32,
): void {
  const next = at(row);
  const end = at(states + 4 * count);
  for (let frame = 0; frame < frames; frame += 4) {
    const gain = v128.load(at(gains + frame));
    const toOrigin = at(origins) - at(scores);
    let p = at(scores + frame);
    let carried = f32x4.splat(-Infinity);
    let carriedOrigin = carried;
    let best = carried;
    let bestOrigin = carried;
    let code = f32x4.splat(0);
    for (let state = at(states); state < end; state += 16, p += next) {
      const back = p - at(i32(load<f32>(state)));
      const near = v128.load(back);
      const far = f32x4.sub(v128.load(back - 4), f32x4.splat(stretch));
      const reward = f32x4.sub(f32x4.mul(gain, v128.load32_splat(state, 4)), v128.load32_splat(state, 8));
      const score = f32x4.add(f32x4.pmax(near, far), reward);
      const origin = f32x4.add(code, v128.and(f32x4.gt(far, near), f32x4.splat(1)));
      bestOrigin = v128.bitselect(origin, bestOrigin, f32x4.gt(score, best));
      best = f32x4.pmax(best, score);
      carriedOrigin = v128.bitselect(carriedOrigin, origin, f32x4.gt(carried, score));
      carried = f32x4.pmax(score, carried);
      v128.store(p, carried);
      v128.store(p + toOrigin, carriedOrigin);
      carried = f32x4.sub(carried, v128.load32_splat(state, 12));
      code = f32x4.add(code, f32x4.splat(2));
    }
    best = f32x4.sub(best, f32x4.splat(jump));
    carried = f32x4.splat(-Infinity);
    for (let state = end; state > at(states); ) {
      state -= 16;
      p -= next;
      carried = f32x4.sub(carried, v128.load32_splat(state, 12));
      carriedOrigin = v128.bitselect(bestOrigin, carriedOrigin, f32x4.gt(best, carried));
      carried = f32x4.pmax(carried, best);
      const score = v128.load(p);
      carriedOrigin = v128.bitselect(carriedOrigin, v128.load(p + toOrigin), f32x4.gt(carried, score));
      carried = f32x4.pmax(score, carried);
      v128.store(p, carried);
      v128.store(p + toOrigin, carriedOrigin);
    }
  }
}

export function slopeEnergy(output: i32, input: i32, count: i32): void {
  for (let i = 0, p = at(input); i < count; i++) {
    let sum = f32x4.splat(0);
    for (const end = p + 64; p < end; p += 16) {
      const slope = f32x4.sub(v128.load(p, 4), v128.load(p));
      sum = f32x4.add(sum, f32x4.mul(slope, slope));
    }
    store<f32>(at(output + i), sumLanes(sum));
  }
}
