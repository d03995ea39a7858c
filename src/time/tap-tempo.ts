import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { median } from './median.js';

/** The straight grid that fits a run of taps best. Times are on the scale of the taps. */
export interface TapFit {
  /** Beats a minute. */
  tempo: number;
  /** Milliseconds per beat. */
  interval: number;
  /** When the fit puts the first tapped beat. */
  firstBeat: number;
  /** When the fit puts the latest tapped beat. */
  lastBeat: number;
  /** How many taps the fit rests on. */
  taps: number;
}

/** Options of `TapTempo`. */
export interface TapOptions {
  /** A pause longer than this many ms, and than 2.5 beats, starts a new run. Default 2000. */
  resetAfter?: number;
  /** How many of the latest taps count. Default 64. */
  maxTaps?: number;
}

/** How far from a beat, in beats, a tap may fall and still count as that beat. */
const TOLERANCE = 0.3;
/** A second contact this soon (ms) is a bouncing key or finger: nobody taps 750 a minute. */
const BOUNCE = 80;

type NumberedTap = [beat: number, time: number];

/** Gives a beat number to each tap that follows a trusted one by about a whole number of beats. */
function numberTaps(times: readonly number[], interval: number): NumberedTap[] {
  const taps: NumberedTap[] = [[0, times[0]]];
  const missBy = ([beat, time]: NumberedTap, [fromBeat, fromTime]: NumberedTap): number =>
    Math.abs((time - fromTime) / interval - (beat - fromBeat));
  let strays = 0;
  for (const time of times.slice(1)) {
    const [before, last] = [taps.at(-2), taps[taps.length - 1]];
    const tap: NumberedTap = [last[0] + Math.round((time - last[1]) / interval), time];
    if (tap[0] === last[0]) {
      // Of two taps for one beat, the closer counts.
      if (before && missBy(tap, before) < missBy(last, before)) taps[taps.length - 1] = tap;
    } else if (missBy(tap, last) <= TOLERANCE || ++strays > 2) {
      // If three taps in a row miss the beat, it was the last accepted tap that was off, so the third is accepted.
      taps.push(tap);
      strays = 0;
    }
  }
  return taps;
}

/** Least squares through the taps, which unlike a mean of their gaps lets every tap count. */
function fit(times: readonly number[]): TapFit | null {
  if (times.length < 2) return null;
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const middle = median(gaps);
  // The median may be the mean of a beat and a missed beat, which is neither. So take the real gap just below it.
  const usual = gaps.reduce((best, gap) => (gap <= middle && gap > best ? gap : best), 0);
  const taps = numberTaps(times, median(gaps.filter((gap) => Math.abs(gap / usual - 1) <= TOLERANCE)));
  if (taps.length < 2) return null;
  const mean = (of: (beat: number, time: number) => number): number =>
    taps.reduce((sum, [beat, time]) => sum + of(beat, time - times[0]), 0) / taps.length;
  const [meanBeat, meanTime] = [mean((beat) => beat), mean((_, time) => time)];
  const interval = mean((beat, time) => (beat - meanBeat) * (time - meanTime)) / mean((beat) => (beat - meanBeat) ** 2);
  const firstBeat = times[0] + meanTime - meanBeat * interval;
  const lastBeat = firstBeat + taps[taps.length - 1][0] * interval;
  return { tempo: 60_000 / interval, interval, firstBeat, lastBeat, taps: taps.length };
}

/**
 * Finds tempo and phase from taps, by a least-squares fit. A missed or doubled tap does not disturb it.
 *
 * @example
 * const taps = new TapTempo();
 * addEventListener('keydown', ({ timeStamp }) => console.log(taps.tap(timeStamp)?.tempo));
 */
export class TapTempo {
  readonly #resetAfter: number;
  readonly #maxTaps: number;
  #times: number[] = [];
  #fit: TapFit | null = null;

  constructor(options: TapOptions = {}) {
    checkKeys('TapTempo', options, ['resetAfter', 'maxTaps']);
    this.#resetAfter =
      options.resetAfter === Infinity ? Infinity : checkNumber('resetAfter', options.resetAfter ?? 2000, 1);
    this.#maxTaps = checkNumber('maxTaps', options.maxTaps ?? 64, 2);
  }

  /**
   * Adds a tap and returns the fit, which is null until there are two.
   *
   * @param time In ms, on any one scale: an event's `timeStamp`, or a song position. A time earlier than the last
   * starts a new run, as after a seek.
   * @throws If `time` is not a number, such as the event itself.
   */
  tap(time: number = performance.now()): TapFit | null {
    if (!Number.isFinite(time)) throw invalid('The time of a tap', 'milliseconds, such as event.timeStamp', time);
    const gap = time - (this.#times.at(-1) ?? Infinity);
    if (gap < 0 || gap > Math.max(this.#resetAfter, 2.5 * (this.#fit?.interval ?? 0))) this.reset();
    else if (gap < BOUNCE) return this.#fit;
    this.#times = [...this.#times, time].slice(-this.#maxTaps);
    this.#fit = fit(this.#times);
    return this.#fit;
  }

  /** The latest fit. */
  get fit(): TapFit | null {
    return this.#fit;
  }

  /** Beats a minute, or null until there are two taps. */
  get tempo(): number | null {
    return this.#fit?.tempo ?? null;
  }

  /** How many taps are in this run. */
  get count(): number {
    return this.#times.length;
  }

  /** How far through a beat `time` is, from 0 up to 1, or null until there are two taps. */
  phaseAt(time: number = performance.now()): number | null {
    if (!this.#fit) return null;
    const beats = (time - this.#fit.lastBeat) / this.#fit.interval;
    return beats - Math.floor(beats);
  }

  /** Forgets all taps. */
  reset(): void {
    this.#times = [];
    this.#fit = null;
  }
}
