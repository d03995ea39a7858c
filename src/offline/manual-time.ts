import type { ContextClock } from '../clock/output-clock.js';

/**
 * Time runs this far (s) ahead of each start and each tick. So a tick that falls on the very end of an advance is
 * delivered, and a change that is made in that same instant comes after it. It is a seven-hundredth of a sample.
 */
export const NUDGE = 3e-8;

/** An audio clock with no latency, that moves only when it is told to. */
export class ManualTime implements ContextClock {
  readonly running = true;
  readonly settled = true;
  readonly adjustment = 0;
  #now = 0;
  /** The `performance.now()` time since which it has stood still. */
  #stillSince = performance.now();

  moveTo(audioTime: number): void {
    this.#now = Math.max(this.#now, audioTime);
    this.#stillSince = performance.now();
  }

  rendered(): number {
    return this.#now;
  }

  heard(): number {
    return this.#now;
  }

  /** Whatever has happened on the page since it last moved has happened now. Other times keep their distance from that. */
  heardAt(ms: number): number {
    return this.#now + (Math.min(0, ms - this.#stillSince) + Math.max(0, ms - performance.now())) / 1000;
  }

  /** Its output never jumps. */
  addEventListener(): void {}
}
