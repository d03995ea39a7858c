import type { PastBeat } from './beat-history.js';

/** Where the coming beat falls, and how far apart beats are, in ms. */
export interface Forecast {
  next: number;
  period: number;
}

/**
 * The weighted least-squares line through past beats. Each counts `kept` times as much as the one after it, and a
 * faint one next to nothing. `rough` takes part with a little weight, so that there is always an answer.
 */
export function fitBeats(beats: readonly PastBeat[], kept: number, rough: Forecast, trust = 0.02): Forecast {
  let [w, wx, wy, wxx, wxy] = [trust, 0, 0, 4 * trust, 0];
  for (const { back, time, strength } of beats) {
    const weight = strength ** 2 * kept ** (back - 1);
    const miss = time - (rough.next - back * rough.period);
    w += weight;
    wx -= weight * back;
    wy += weight * miss;
    wxx += weight * back * back;
    wxy -= weight * back * miss;
  }
  const slope = (w * wxy - wx * wy) / (w * wxx - wx * wx);
  return { next: rough.next + (wy - slope * wx) / w, period: rough.period + slope };
}

/** The weighted mean distance in ms of past beats from a line. */
export function scatter(beats: readonly PastBeat[], kept: number, { next, period }: Forecast): number {
  let [sum, total] = [0, 1e-9];
  for (const { back, time, strength } of beats) {
    const weight = strength ** 2 * kept ** (back - 1);
    sum += weight * Math.abs(time - (next - back * period));
    total += weight;
  }
  return sum / total;
}
