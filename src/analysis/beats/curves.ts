/** The probability that log odds stand for. */
export const sigmoid = (odds: number): number => 1 / (1 + Math.exp(-odds));

/** The mean, or 0 of no values. */
export const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / (values.length || 1);

/** The value that the fraction `share` of `values` lie below. There must be some. */
export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * values.length)];
}

/** The sum of a curve at `start` and at every `step` from there to its end. Between samples it is a straight line. */
export function sumAlong(curve: Float32Array, start: number, step: number): number {
  let sum = 0;
  for (let place = start < 0 ? (start % step) + step : start; place < curve.length - 1; place += step) {
    const i = place | 0;
    sum += curve[i] + (curve[i + 1] - curve[i]) * (place - i);
  }
  return sum;
}

/** Where a parabola through three values peaks, from -0.5 to 0.5 of a step from the middle one. */
export function vertex(before: number, middle: number, after: number): number {
  const bend = 2 * middle - before - after;
  return bend > 0 ? Math.max(-0.5, Math.min(0.5, (after - before) / (2 * bend))) : 0;
}

/** The index of the highest sample from `from` to `to`, both included and both held within the curve. */
export function highest(curve: ArrayLike<number>, from = 0, to = curve.length - 1): number {
  let best = Math.max(0, Math.min(from, curve.length - 1));
  for (let i = best + 1; i <= to && i < curve.length; i++) if (curve[i] > curve[best]) best = i;
  return best;
}

/** The fractional index of the peak within `reach` samples of `place`. */
export function peakNear(curve: Float32Array, place: number, reach: number): number {
  const i = highest(curve, Math.round(place) - reach, Math.round(place) + reach);
  return i > 0 && i + 1 < curve.length ? i + vertex(curve[i - 1], curve[i], curve[i + 1]) : i;
}

/** How many simple steps a long loop takes before it yields: a few ms of work before its code is compiled. */
const SLICE = 8192;

/** Calls `work` on successive ranges up to `length`, and yields between them. An index costs `cost` simple steps. */
export function* inSlices(length: number, cost: number, work: (from: number, to: number) => void): Generator<void> {
  const size = Math.ceil(SLICE / cost);
  for (let from = 0; from < length; from += size) {
    work(from, Math.min(length, from + size));
    yield;
  }
}

/** `values.map(work)` for work of a few hundred simple steps, yielding now and then. */
export function* mapInSlices(values: readonly number[], work: (value: number) => number): Generator<void, number[]> {
  const results: number[] = [];
  yield* inSlices(values.length, 300, (from, to) => {
    for (let i = from; i < to; i++) results.push(work(values[i]));
  });
  return results;
}
