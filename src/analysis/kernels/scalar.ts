import { BANDS, HISTORY_ROW, type Kernels, WINDOW } from './kernels.js';

/** A real transform is a complex one of half the length. */
const POINTS = WINDOW / 2;

/** An in-place FFT of interleaved complex points that are in bit-reversed order. */
function butterflies(heap: Float32Array, work: number, twiddles: number): void {
  for (let span = 2, turn = WINDOW; span < WINDOW; span *= 2, turn >>= 1) {
    for (let k = 0, w = twiddles; k < span; k += 2, w += turn) {
      const cos = heap[w];
      const sin = heap[w + 1];
      for (let p = work + k; p < work + WINDOW; p += 2 * span) {
        const q = p + span;
        const re = heap[q] * cos + heap[q + 1] * sin;
        const im = heap[q + 1] * cos - heap[q] * sin;
        heap[q] = heap[p] - re;
        heap[q + 1] = heap[p + 1] - im;
        heap[p] += re;
        heap[p + 1] += im;
      }
    }
  }
}

/** The power in bin `k` of the real transform. */
function binPower(heap: Float32Array, work: number, twiddles: number, k: number): number {
  const p = work + 2 * k;
  const q = work + WINDOW - 2 * k;
  const cos = heap[twiddles + 2 * k];
  const sin = heap[twiddles + 2 * k + 1];
  const oddRe = heap[p + 1] + heap[q + 1];
  const oddIm = heap[q] - heap[p];
  const re = heap[p] + heap[q] + oddRe * cos + oddIm * sin;
  const im = heap[p + 1] - heap[q + 1] + oddIm * cos - oddRe * sin;
  return (re * re + im * im) / 4;
}

/** The kernels in plain JavaScript, for where WebAssembly or its SIMD is missing or forbidden. */
export class ScalarKernels implements Kernels {
  readonly #heap: Float32Array;

  constructor(heap: Float32Array) {
    this.#heap = heap;
  }

  dot(a: number, b: number, count: number): number {
    const heap = this.#heap;
    let even = 0;
    let odd = 0;
    for (let i = 0; i < count; i += 2) {
      even += heap[a + i] * heap[b + i];
      odd += heap[a + i + 1] * heap[b + i + 1];
    }
    return even + odd;
  }

  addScaled(target: number, source: number, gain: number, count: number): void {
    const heap = this.#heap;
    for (let i = 0; i < count; i++) heap[target + i] += heap[source + i] * gain;
  }

  slopeEnergy(output: number, input: number, count: number): void {
    const heap = this.#heap;
    for (let i = 0, p = input; i < count; i++) {
      let sum = 0;
      for (const end = p + 16; p < end; p++) sum += (heap[p + 1] - heap[p]) ** 2;
      heap[output + i] = sum;
    }
  }

  bandPower(...[output, input, frames, hop, tables, bins, work]: Parameters<Kernels['bandPower']>) {
    const heap = this.#heap;
    const [twiddles, order, bands] = [tables + WINDOW, tables + 2 * WINDOW, work + WINDOW];
    for (let frame = 0; frame < frames; frame++) {
      for (let n = 0; n < WINDOW; n++) {
        heap[work + 2 * heap[order + (n >> 1)] + (n & 1)] = heap[input + frame * hop + n] * heap[tables + n];
      }
      butterflies(heap, work, twiddles);
      heap.fill(0, bands, bands + BANDS + 3);
      for (let k = 1; k < bins; k++) {
        const power = binPower(heap, work, twiddles, k);
        const place = heap[order + POINTS + k];
        const lower = Math.floor(place);
        heap[bands + lower] += power * (1 - place + lower);
        heap[bands + lower + 1] += power * (place - lower);
      }
      heap.copyWithin(output + frame * BANDS, bands + 1, bands + 1 + BANDS);
    }
  }

  rises(output: number, power: number, gain: number, history: number, memoryRate: number): void {
    const heap = this.#heap;
    for (let band = 0, p = history + 1, q = output; band < BANDS; band++, p++, q += 4) {
      const loud = Math.log(1 + heap[power + band] * gain) / 4;
      const change = loud - heap[p + 3 * HISTORY_ROW];
      heap[q] = loud;
      heap[q + 1] = Math.max(0, loud - heap[p + HISTORY_ROW]);
      heap[q + 2] = Math.max(0, loud - Math.max(heap[p - 1], heap[p], heap[p + 1]));
      heap[q + 3] = Math.max(0, change);
      heap[p + 2 * HISTORY_ROW] = loud;
      heap[p + 3 * HISTORY_ROW] += change * memoryRate;
    }
    heap.copyWithin(history, history + HISTORY_ROW, history + 3 * HISTORY_ROW);
  }

  convolve(...call: Parameters<Kernels['convolve']>): void {
    const [output, outputs, rows, input, inputs, stride, taps, tapStride, weights, least, slide] = call;
    const heap = this.#heap;
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < outputs; column += 4) {
        let w = weights + (column & ~7) * (taps * inputs + 1) + (column & 7);
        let a = heap[w];
        let b = heap[w + 1];
        let c = heap[w + 2];
        let d = heap[w + 3];
        const start = input + row * stride + (column >> 3) * slide;
        for (let tap = 0; tap < taps; tap++) {
          for (let p = start + tap * tapStride, end = p + inputs; p < end; p++) {
            const x = heap[p];
            w += 8;
            a += x * heap[w];
            b += x * heap[w + 1];
            c += x * heap[w + 2];
            d += x * heap[w + 3];
          }
        }
        const q = output + row * outputs + column;
        heap[q] = Math.max(a, least);
        heap[q + 1] = Math.max(b, least);
        heap[q + 2] = Math.max(c, least);
        heap[q + 3] = Math.max(d, least);
      }
    }
  }

  advance(...[scores, origins, row, gains, frames, states, count, stretch, jump]: Parameters<Kernels['advance']>) {
    const heap = this.#heap;
    const toOrigin = origins - scores;
    const offer = (p: number, score: number, origin: number): void => {
      if (Math.fround(score) <= heap[p]) return;
      heap[p] = score;
      heap[p + toOrigin] = origin;
    };
    for (let frame = 0; frame < frames; frame++) {
      let best = -Infinity;
      let bestOrigin = 0;
      let p = scores + frame;
      // The cost of a change grows with its size, so one sweep each way finds the best origin for every state.
      for (let i = 0, state = states; i < count; i++, state += 4, p += row) {
        const near = heap[p - heap[state]];
        const far = Math.fround(heap[p - heap[state] - 1] - stretch);
        heap[p] = Math.max(near, far) + (heap[gains + frame] * heap[state + 1] - heap[state + 2]);
        heap[p + toOrigin] = 2 * i + (far > near ? 1 : 0);
        if (heap[p] > best) {
          best = heap[p];
          bestOrigin = heap[p + toOrigin];
        }
        if (i) offer(p, heap[p - row] - heap[state - 1], heap[p - row + toOrigin]);
      }
      for (let i = count - 1; i >= 0; i--) {
        p -= row;
        if (i < count - 1) offer(p, heap[p + row] - heap[states + 4 * i + 3], heap[p + row + toOrigin]);
        offer(p, best - jump, bestOrigin);
      }
    }
  }
}
