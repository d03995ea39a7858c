/** A position, and the `performance.now()` time at which it was first seen. */
interface Step {
  readonly time: number;
  readonly position: number;
}

/** How many steps are remembered. More would find a truer line, and be slower to follow a player that drifts. */
const MEMORY = 12;
/** Two steps in a row that are this far (ms) behind mean that the player has slipped, and are not just late news. */
const SLIP = 120;
/** A position this far (ms) from all that playing could have reached is a seek. */
const SEEK = 300;
/** A player may take its position back this far (ms) by way of correction. */
const WOBBLE = 100;
/** Steps shorter than this (ms) are fine ones. */
const FINE = 60;
/** What a player is taken to step by (ms), until it has been seen to. */
const USUAL_GAP = 800;

/**
 * Makes a smooth position out of one that moves in steps. A step is seen late and never early, so the line that runs
 * ahead of all the recent ones is the true one.
 */
export class Steps {
  /** The latest position that was given, and when it was first seen. */
  #last: Step;
  /** The steps of the present run. */
  #run: Step[] = [];
  /** The ms between recent steps. */
  #gaps: number[] = [];
  #rate = 0;
  /** The position that was given out last. It never goes back, except with a seek. */
  #smooth: number;

  constructor(time: number, position: number) {
    this.#last = { time, position };
    this.#smooth = position;
  }

  /** The longest that the position has lately stood still while playing, in ms. */
  get gap(): number {
    return this.#gaps.length > 2 ? Math.max(...this.#gaps) : Math.max(USUAL_GAP, ...this.#gaps);
  }

  /** The latest position that was given. */
  get given(): number {
    return this.#last.position;
  }

  /** Whether the next step is so overdue that the player has stalled. */
  isStalled(time: number): boolean {
    return this.#rate > 0 && time - this.#last.time > this.#patience;
  }

  /** Starts anew from a position. */
  restart(time: number, position: number): void {
    this.#last = { time, position };
    this.#smooth = position;
    this.#run = [];
  }

  /** Says how fast the player is going from `time` on, which is 0 at rest. */
  setRate(time: number, rate: number): void {
    if (rate === this.#rate) return;
    const position = this.at(time);
    // The line bends here. From rest, it waits for a step to show that the player is really moving.
    this.#run = rate && this.#run.length ? [{ time, position }] : [];
    if (!this.#rate) this.#last = { ...this.#last, time };
    this.#rate = rate;
  }

  /** Takes in a position. Returns whether the player has been sent there. */
  take(time: number, position: number): boolean {
    const [last, rate] = [this.#last, this.#rate];
    if (position === last.position) return false;
    const reach = Math.max(this.#smooth, last.position + (time - last.time) * rate);
    // The last position may have been old news, and at rest the news of the pause may still be to come.
    const margin = rate ? SEEK * rate + (this.#run.length ? 0 : this.gap * rate) : Math.min(this.gap, SEEK) + WOBBLE;
    if (position < last.position - (rate ? WOBBLE : Math.min(WOBBLE, this.gap)) || position > reach + margin) {
      // It has played on a little since it landed. That is allowed for where it is small, and at the song's start.
      const played = rate && (this.gap < FINE || position < this.gap * rate) ? this.gap * rate : 0;
      this.restart(time, position);
      this.#smooth = Math.max(0, position - played);
      return true;
    }
    const stalled = this.isStalled(time);
    this.#last = { time, position };
    if (!rate) this.#smooth = position;
    if (!rate || position < last.position) return false;
    if (this.#run.length && !stalled) this.#gaps = [...this.#gaps.slice(-31), time - last.time];
    this.#run = [...(stalled ? [] : this.#run.slice(1 - MEMORY)), this.#last];
    const latest = this.#run.slice(-2);
    if (this.#lineAt(time, latest) < this.#lineAt(time) - Math.min(SLIP, 20 + this.gap / 2) * rate) this.#run = latest;
    return false;
  }

  /** The position at a time that is no earlier than the last. */
  at(time: number): number {
    if (this.#run.length) {
      this.#smooth = Math.max(this.#smooth, this.#lineAt(Math.min(time, this.#last.time + this.#patience)));
    }
    return this.#smooth;
  }

  get #patience(): number {
    return 2 * this.gap + 100;
  }

  #lineAt(time: number, steps = this.#run): number {
    return Math.max(...steps.map((step) => step.position + (time - step.time) * this.#rate));
  }
}
