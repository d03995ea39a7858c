import type { Clock } from '../clock/clock.js';
import { outputLatencyOf } from '../clock/latency.js';
import { outputClockOf } from '../clock/output-clock.js';

/**
 * The clock of a media element: `performance.now()` in seconds. It does not depend on the AudioContext,
 * so that a muted video keeps its cues on a page that may not make a sound yet.
 */
export class WallClock implements Clock {
  readonly running = true;
  readonly settled = true;
  readonly #context: AudioContext;
  readonly #routed: boolean;
  #heard = -Infinity;

  /** `routed` says that the element sounds through `context`. */
  constructor(context: AudioContext, routed: boolean) {
    this.#context = context;
    this.#routed = routed;
  }

  /** Seconds from the context rendering a sound to its being heard, on average over a device buffer. */
  get #latency(): number {
    return outputLatencyOf(this.#context) + (this.#context.baseLatency ?? 0) / 2;
  }

  /** An element that sounds by itself reports what is being heard. A routed one reports what the context has taken. */
  get #lag(): number {
    return this.#routed ? this.#latency : 0;
  }

  rendered(): number {
    return this.heard() + this.#latency;
  }

  heard(): number {
    this.#heard = Math.max(this.#heard, this.heardAt(performance.now()));
    return this.#heard;
  }

  heardAt(ms: number): number {
    return ms / 1000 - this.#lag;
  }

  audioTimeOf(time: number): number {
    return Math.max(0, outputClockOf(this.#context).heardAt((time + this.#lag) * 1000));
  }

  /** The inverse of `audioTimeOf`. */
  timeOf(audioTime: number): number {
    const now = performance.now();
    return this.heardAt(now) + audioTime - outputClockOf(this.#context).heardAt(now);
  }
}
