import { type Clock, skewBetween } from '../clock/clock.js';
import { outputClockOf } from '../clock/output-clock.js';
import { outputLatencyOf } from '../clock/output-latency.js';

/** A difference (s) from the context's clock below this is left alone. */
const TOLERANCE = 0.002;
/** One below this (s) may be jitter, and is taken up at most every `EASE` seconds. */
const [JITTER, EASE] = [0.02, 1];

/**
 * The clock of a player that does not wait for the AudioContext. It tells the context's audio time, but runs on
 * `performance.now()`, so that a muted video keeps its cues on a page that may not make a sound yet.
 */
export class FreeClock implements Clock {
  readonly running = true;
  readonly settled = true;
  adjustment = 0;
  readonly #context: AudioContext;
  /** The audio time at `performance.now()` 0, before any adjustment. */
  readonly #start: number;
  #adjustedAt = -Infinity;

  constructor(context: AudioContext) {
    this.#context = context;
    this.#start = context.currentTime - performance.now() / 1000;
  }

  /** Seconds from the context rendering a sound to its being heard, on average over a device buffer. */
  get latency(): number {
    return outputLatencyOf(this.#context) + (this.#context.baseLatency ?? 0) / 2;
  }

  rendered(): number {
    return this.heard() + this.latency;
  }

  heard(): number {
    return this.heardAt(performance.now());
  }

  heardAt(ms: number): number {
    return this.#start + ms / 1000 + this.adjustment;
  }

  /**
   * Puts it back in step with the context, and returns the seconds that were added. Unless it `must`, it does so only
   * if the context is running and has got away from it.
   */
  adjust(must = false): number {
    const output = outputClockOf(this.#context);
    const skew = skewBetween(this, output);
    const now = performance.now() / 1000;
    const least = now - this.#adjustedAt < EASE ? JITTER : TOLERANCE;
    if (!must && !(output.running && Math.abs(skew) > least)) return 0;
    this.#adjustedAt = now;
    this.adjustment += skew;
    return skew;
  }
}
