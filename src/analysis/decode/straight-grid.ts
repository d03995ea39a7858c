import { FRAME_MS } from '../listen/onset-features.js';
import type { Attacks } from './attacks.js';
import { highest, inSlices, mean, quantile, readAt } from './curves.js';
import { T } from './tuning.js';

/** Beats at `origin + n * period` ms, for every whole n. */
export interface Line {
  origin: number;
  period: number;
}

/** Beats as they were tracked: when, in ms, and how clearly. */
export interface Tracked {
  times: number[];
  strengths: number[];
}

/** Lengths within this ratio of each other count as one tempo. */
const SAME_TEMPO = 0.04;

/** The mean length of a beat at the tempo that is kept for longest. */
export function usualPeriod({ times, strengths }: Tracked, span = 4): number {
  const beats = Math.min(span, times.length - 1);
  const lengths = times.slice(beats).map((time, i) => (time - times[i]) / beats);
  const bin = (length: number): number => Math.max(1, Math.round(Math.log(length) / (SAME_TEMPO / 2)));
  const votes = new Float64Array(bin(10_000));
  for (const [i, length] of lengths.entries()) {
    for (const side of [-1, 0, 0, 1]) votes[bin(length) + side] += length * (strengths[i] + 0.01);
  }
  const winner = highest(votes);
  const middle = quantile(
    lengths.filter((length) => Math.abs(bin(length) - winner) <= 2),
    0.5,
  );
  return mean(lengths.filter((length) => Math.abs(length / middle - 1) < SAME_TEMPO));
}

/** The most periods that are tried on each side of the first guess, which keeps the time linear. */
const MOST_TRIALS = 150;

/** The period near `guess` at which the beats are most in phase. Off-beats count too, as a track may slip onto them. */
function* coherentPeriod({ times, strengths }: Tracked, guess: number): Generator<void, number> {
  // One step moves the last beat by a twentieth of a beat.
  const step = guess / (times[times.length - 1] - times[0]) / 20;
  const reach = Math.min(MOST_TRIALS, Math.ceil(0.01 / step));
  const [re, im] = [new Float64Array(2 * reach + 1), new Float64Array(2 * reach + 1)];
  yield* inSlices(times.length, re.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const angle = (4 * Math.PI * times[i]) / guess;
      const [turnRe, turnIm] = [Math.cos(angle * step), Math.sin(angle * step)];
      let x = strengths[i] * Math.cos(angle * (1 - reach * step));
      let y = strengths[i] * Math.sin(angle * (1 - reach * step));
      for (let trial = 0; trial < re.length; trial++) {
        re[trial] += x;
        im[trial] += y;
        const turned = x * turnRe - y * turnIm;
        y = x * turnIm + y * turnRe;
        x = turned;
      }
    }
  });
  return guess / (1 + (highest(re.map((x, trial) => Math.hypot(x, im[trial]))) - reach) * step);
}

/** The mean of the activation on a line. */
export function support(activation: Float32Array, { origin, period }: Line): number {
  let sum = 0;
  for (let ms = origin % period; ms < activation.length * FRAME_MS; ms += period)
    sum += readAt(activation, ms / FRAME_MS);
  return (sum * period) / (activation.length * FRAME_MS);
}

/** The line of this period that has the most support. */
export function* bestPhase(activation: Float32Array, period: number): Generator<void, Line> {
  const supports = new Float64Array(Math.ceil(period / 5));
  yield* inSlices(supports.length, (activation.length * FRAME_MS) / period, (from, to) => {
    for (let i = from; i < to; i++) supports[i] = support(activation, { origin: 5 * i, period });
  });
  return { origin: 5 * highest(supports), period };
}

/** Moves both ends of a line, by ever smaller steps, to where its beats and off-beats meet the sharpest attacks. */
export function* alignToAttacks(line: Line, attacks: Attacks): Generator<void, Line> {
  const count = Math.max(1, Math.floor((attacks.span[1] - line.origin) / line.period));
  let best = line;
  for (const [step, reach] of [
    [4, 6],
    [1, 4],
    [0.25, 3],
  ]) {
    const { origin, period } = best;
    const side = 2 * reach + 1;
    const lineOf = (trial: number): Line => {
      const [first, last] = [(trial % side) - reach, Math.floor(trial / side) - reach];
      return { origin: origin + first * step, period: period + ((last - first) * step) / count };
    };
    const sums = new Float64Array(side * side);
    yield* inSlices(sums.length, 4 * count, (from, to) => {
      for (let trial = from; trial < to; trial++) {
        const { origin, period } = lineOf(trial);
        let sum = 0;
        for (let n = 0; n <= count; n++)
          sum += attacks.at(origin + n * period) + attacks.at(origin + (n + 0.5) * period) / 2;
        sums[trial] = sum;
      }
    });
    // With no attack in reach, as under soft strings, the line stays where it is.
    if (sums[highest(sums)] > sums[sums.length >> 1]) best = lineOf(highest(sums));
  }
  return best;
}

/** The straight grid that best fits the tracked beats. */
export function* fitLine(tracked: Tracked, activation: Float32Array): Generator<void, Line> {
  const rough = usualPeriod(tracked);
  const { times } = tracked;
  const span = Math.min(32, times.length >> 1);
  const long = times
    .slice(span)
    .map((time, i) => (time - times[i]) / span)
    .filter((length) => Math.abs(length / rough - 1) < 0.01);
  return yield* bestPhase(activation, yield* coherentPeriod(tracked, long.length ? quantile(long, 0.5) : rough));
}

/** Beats are judged in runs of this many. */
const RUN = 8;

/** Whether the tracked beats keep to the line, or to its off-beats, wherever they are clear. */
export function keepsTo({ origin, period }: Line, { times, strengths }: Tracked): boolean {
  const errors = times.map((time) => {
    const halves = (2 * (time - origin)) / period;
    return (Math.abs(halves - Math.round(halves)) * period) / 2;
  });
  let [clear, astray] = [0, 0];
  for (let i = 0; i < times.length; i += RUN / 2) {
    const strength = quantile(strengths.slice(i, i + RUN), 0.5) ** 2;
    clear += strength;
    if (quantile(errors.slice(i, i + RUN), 0.5) > T.tol) astray += strength;
  }
  return astray <= T.share * clear;
}
