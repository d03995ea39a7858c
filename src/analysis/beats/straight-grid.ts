import { FRAME_MS } from '../evidence/onset-features.js';
import type { Attacks } from './attacks.js';
import { highest, inSlices, quantile, sumAlong } from './curves.js';
import { type Tracked, usualPeriod } from './tracked.js';

/** Beats at `origin + n * period` ms, for every whole n. */
export interface Line {
  origin: number;
  period: number;
}

/** The most periods that are tried on each side of the first guess, which keeps the time linear. */
const MOST_TRIALS = 100;
/** The tracked beats give the period to well within this ratio. */
const NEARLY = 0.01;
/** Phases are tried a quarter of a frame apart. That is enough, since the attacks then settle the phase more finely. */
const PHASE_STEP_MS = 5;
/** The rounds in which a line is moved onto the attacks. Each tries `reach` steps of `step` ms each way. */
const ROUNDS = [
  { step: 4, reach: 6 },
  { step: 1, reach: 4 },
  { step: 0.25, reach: 3 },
];

/** How nearly the beats are in phase with `cycle` ms, and with `reach` frequencies each side of it, `step` apart. */
function* coherence(
  { times, strengths }: Tracked,
  cycle: number,
  step: number,
  reach: number,
): Generator<void, Float64Array> {
  const [re, im] = [new Float64Array(2 * reach + 1), new Float64Array(2 * reach + 1)];
  yield* inSlices(times.length, re.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const angle = (2 * Math.PI * times[i]) / cycle;
      const turnRe = Math.cos(angle * step);
      const turnIm = Math.sin(angle * step);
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
  return re.map((x, trial) => Math.hypot(x, im[trial]));
}

/** The period near `guess` whose eighths and sixteenths hold the most beats. A track may slip onto either. */
function* coherentPeriod(tracked: Tracked, guess: number): Generator<void, number> {
  // One step moves the last beat by a thirtieth of a beat.
  const step = guess / (tracked.times[tracked.times.length - 1] - tracked.times[0]) / 30;
  const reach = Math.min(MOST_TRIALS, Math.ceil(NEARLY / step));
  const eighths = yield* coherence(tracked, guess / 2, step, reach);
  const sixteenths = yield* coherence(tracked, guess / 4, step, reach);
  return guess / (1 + (highest(eighths.map((value, trial) => value + 2 * sixteenths[trial])) - reach) * step);
}

/** The line of this period on which the network hears the most beats. */
export function* bestPhase(activation: Float32Array, period: number): Generator<void, Line> {
  const supports = new Float64Array(Math.ceil(period / PHASE_STEP_MS));
  yield* inSlices(supports.length, (activation.length * FRAME_MS) / period, (from, to) => {
    for (let i = from; i < to; i++)
      supports[i] = sumAlong(activation, (PHASE_STEP_MS * i) / FRAME_MS, period / FRAME_MS);
  });
  return { origin: PHASE_STEP_MS * highest(supports), period };
}

/** Moves both ends of a line, by ever smaller steps, to where its beats and off-beats meet the sharpest attacks. */
export function* alignToAttacks(line: Line, attacks: Attacks): Generator<void, Line> {
  const count = Math.max(1, Math.floor((attacks.span[1] - line.origin) / line.period));
  let best = line;
  for (const { step, reach } of ROUNDS) {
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
        sums[trial] = attacks.along(origin, period) + attacks.along(origin + period / 2, period) / 2;
      }
    });
    // With no attack in reach, as under soft strings, the line stays where it is.
    const unmoved = reach * side + reach;
    if (sums[highest(sums)] > sums[unmoved]) best = lineOf(highest(sums));
  }
  return best;
}

/** The straight grid that best fits the tracked beats. */
export function* fitLine(tracked: Tracked, activation: Float32Array): Generator<void, Line> {
  const rough = usualPeriod(tracked);
  const { times } = tracked;
  const span = Math.min(32, Math.floor(times.length / 2));
  const long = times
    .slice(span)
    .map((time, i) => (time - times[i]) / span)
    .filter((length) => Math.abs(length / rough - 1) < NEARLY);
  return yield* bestPhase(activation, yield* coherentPeriod(tracked, long.length ? quantile(long, 0.5) : rough));
}

/** A beat that is estimated to come up to this long before the audio does is the one at its very start. */
const EARLIEST_MS = -5;

/** The beats of a line from `start` to `end` ms. */
export function beatsOn({ origin, period }: Line, [start, end]: readonly number[]): number[] {
  const first = Math.max(0, origin + Math.ceil((Math.max(EARLIEST_MS, start) - origin) / period) * period);
  return Array.from({ length: Math.floor((end - first) / period) + 1 }, (_, n) => first + n * period);
}
