import { movesAfter } from '../../time/playhead.js';
import { positionAlong } from '../../time/segment.js';
import type { Approach, Due } from './approach.js';
import type { Target } from './chart.js';
import type { Tally } from './tally.js';
import type { Judgement, Lane } from './types.js';
import { type Window, windowOf } from './windows.js';

/** What a referee goes by. */
export interface Rules {
  readonly windows: readonly Window[];
  /** Whether what passes with no input is a miss. */
  readonly misses: boolean;
  /** For play against the grid: the line that is nearest a song position. An input that takes none misses that one. */
  readonly nearest?: (position: number) => number | undefined;
}

/** How far ahead (s) `nextDeadline` looks. */
const HORIZON = 0.5;

/** Real ms from a due to an input, to the microsecond, so that rounding never decides the edge of a window. */
const errorOf = (due: Pick<Due, 'time'>, time: number): number => Math.round((time - due.time) * 1e6) / 1000 + 0;

/** Matches inputs with targets. Times are audio times; it has no clock of its own. */
export class Referee {
  /** Judgements that are made and not yet announced. */
  readonly made: Judgement[] = [];
  readonly #rules: Rules;
  readonly #approach: Approach;
  readonly #tally: Tally;
  /** The widest window to each side, in seconds. */
  readonly #early: number;
  readonly #late: number;
  /** The head of the hold that is down in each lane. */
  readonly #held = new Map<Lane, Due>();

  constructor(rules: Rules, approach: Approach, tally: Tally) {
    this.#rules = rules;
    this.#approach = approach;
    this.#tally = tally;
    this.#early = Math.max(...rules.windows.map(({ early }) => early)) / 1000 + 1e-6;
    this.#late = Math.max(...rules.windows.map(({ late }) => late)) / 1000 + 1e-6;
  }

  holding(lane: Lane): Target | undefined {
    this.#dropCutOffHolds();
    return this.#held.get(lane)?.target;
  }

  /** Lets go of every hold that has not got to its end. Like one that a jump cuts off, it is not judged. */
  letGo(): void {
    for (const [lane, head] of this.#held) if (!this.#hasEnded(head)) this.#held.delete(lane);
  }

  /** Takes the nearest target in a lane. 'stray' if there is none though the song is playing. */
  press(time: number, lane: Lane): Judgement | 'stray' | null {
    // The release may have been lost, as when the window loses focus.
    this.release(time, lane);
    const [due] = this.#approach
      .upTo(time + this.#early)
      .filter(({ target }) => target.part !== 'tail' && (target.lane ?? lane) === lane)
      .filter((each) => windowOf(this.#rules.windows, errorOf(each, time)))
      .sort((a, b) => Math.abs(errorOf(a, time)) - Math.abs(errorOf(b, time)));
    if (!due) return this.#pressedNothing(time, lane);
    // Earlier misses count first, so that the combo depends on the inputs' times and not on when they are handled.
    this.expire(time);
    this.#approach.take(due);
    if (due.target.tail) this.#held.set(lane, due);
    return this.#judge(due.target, errorOf(due, time), lane);
  }

  /** Ends the hold in a lane. A hold that a jump or a pause has cut off is not judged. */
  release(time: number, lane: Lane): Judgement | null {
    if (!this.#held.has(lane)) return null;
    const head = this.#held.get(lane) as Due;
    const tail = head.target.tail as Target;
    const due = this.#approach.upTo(time + this.#early).find((each) => this.#isTailOf(head, each));
    this.#held.delete(lane);
    if (due) this.#approach.take(due);
    this.expire(Math.min(time, due?.time ?? time));
    if (due) return this.#judge(tail, Math.min(0, errorOf(due, time)), lane);
    const [span] = this.#approach.playhead.spans(time);
    if (span.rate <= 0 || head.lap < this.#approach.lap) return null;
    // Just before a loop's end cuts the hold off, letting go is no fault.
    if (span.end < time + this.#early) return null;
    return this.#judge(tail, (positionAlong(span, time) - tail.position) / span.rate, lane);
  }

  /** Judges all that no input from `time` on can change. */
  expire(time: number): void {
    const approach = this.#approach;
    const over = approach.open.filter((due) => this.#deadline(due) < time);
    approach.open = approach.open.filter((due) => this.#deadline(due) >= time);
    for (const due of over.sort((a, b) => this.#deadline(a) - this.#deadline(b))) {
      const { target } = due;
      const { lane = 0 } = target;
      if (this.#isHeld(due)) {
        this.#held.delete(lane);
        this.#judge(target, 0, lane);
      } else if (target.part !== 'tail' && this.#rules.misses) {
        this.#judge(target, null, lane);
        if (target.tail) this.#judge(target.tail, null, lane);
      }
    }
    this.#dropCutOffHolds();
  }

  /** When `expire` should next be called, as seen at `time`. Infinity if nothing is left. */
  nextDeadline(time: number): number {
    const latest = movesAfter(this.#approach.playhead, time) ? time + HORIZON : Infinity;
    return this.#approach.upTo(time + HORIZON).reduce((soonest, due) => Math.min(soonest, this.#deadline(due)), latest);
  }

  #dropCutOffHolds(): void {
    for (const [lane, head] of this.#held) {
      if (head.lap < this.#approach.lap && !this.#hasEnded(head)) this.#held.delete(lane);
    }
  }

  /** Whether the tail of a hold has come, and waits to be judged. */
  #hasEnded(head: Due): boolean {
    return this.#approach.open.some((due) => this.#isTailOf(head, due));
  }

  #isTailOf(head: Due, { target, lap }: Due): boolean {
    return target.part === 'tail' && target.id === head.target.id && lap === head.lap;
  }

  #isHeld(due: Due): boolean {
    const head = this.#held.get(due.target.lane ?? 0);
    return !!head && this.#isTailOf(head, due);
  }

  #deadline(due: Due): number {
    return due.time + (this.#isHeld(due) ? 0 : this.#late);
  }

  #pressedNothing(time: number, lane: Lane): Judgement | 'stray' | null {
    const [span] = this.#approach.playhead.spans(time);
    if (span.rate <= 0) return null;
    if (!this.#rules.nearest) {
      this.#tally.strays++;
      return 'stray';
    }
    const heard = positionAlong(span, time);
    const position = this.#rules.nearest(heard);
    if (position === undefined) return null;
    this.expire(time);
    return this.#judge({ id: 0, position, part: 'tap', note: null }, (heard - position) / span.rate, lane, true);
  }

  #judge({ part, note, position }: Target, error: number | null, lane: Lane, missed = error === null): Judgement {
    const rating = this.#tally.add(missed ? undefined : windowOf(this.#rules.windows, error as number));
    const judgement = { rating, error, part, note, lane, position, combo: this.#tally.combo };
    this.made.push(judgement);
    return judgement;
  }
}
