// AssemblyScript. Each export is the SIMD twin of a function in src/analysis/kernels/scalar.ts, and
// src/analysis/kernels/kernels.ts states its contract. Arguments count floats; addresses here count bytes.

function at(index: i32): usize {
  return (index as usize) << 2;
}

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

const WINDOW = 512;
const POINTS = WINDOW / 2;
const BANDS = 64;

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

function butterflies(work: usize, twiddles: usize): void {
  for (let span: usize = 32, turn: usize = POINTS * 8; span < at(POINTS * 8); span <<= 1, turn >>= 1) {
    for (let k: usize = 0, w = twiddles; k < span; k += 32, w += turn) {
      const cos = v128.load32_splat(w);
      const sin = v128.load32_splat(w, 4);
      for (let p = work + k, end = work + POINTS * 32; p < end; p += span << 1) {
        const q = p + span;
        const qr = v128.load(q);
        const qi = v128.load(q, 16);
        const re = f32x4.add(f32x4.mul(qr, cos), f32x4.mul(qi, sin));
        const im = f32x4.sub(f32x4.mul(qi, cos), f32x4.mul(qr, sin));
        const pr = v128.load(p);
        const pi = v128.load(p, 16);
        v128.store(p, f32x4.add(pr, re));
        v128.store(p, f32x4.add(pi, im), 16);
        v128.store(q, f32x4.sub(pr, re));
        v128.store(q, f32x4.sub(pi, im), 16);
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
