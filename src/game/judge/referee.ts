import { movesAfter } from '../../time/playhead.js';
import { positionAlong } from '../../time/segment.js';
import type { Approach, Occurrence } from './approach.js';
import type { Target } from './chart.js';
import type { Tally } from './tally.js';
import type { Judgement, Lane } from './types.js';
import { type RatingWindow, windowOf } from './windows.js';

/** What a referee goes by. */
export interface Rules {
  readonly windows: readonly RatingWindow[];
  /** Whether what passes with no input is a miss. */
  readonly misses: boolean;
  /** For play against the grid: the line that is nearest a song position. An input that takes none misses that one. */
  readonly nearest?: (position: number) => number | undefined;
}

/** How far ahead (s) `nextDeadline` looks. */
const HORIZON = 0.5;

/** In seconds. Errors are rounded to this, so that a smaller slip in the arithmetic never decides the edge of a window. */
const MICROSECOND = 1e-6;

/** Real ms from an occurrence to an input, to the microsecond. */
function errorOf(occurrence: Occurrence, time: number): number {
  const microseconds = Math.round((time - occurrence.time) * 1e6);
  // Rounding can give -0, which a game would show with its sign.
  return microseconds === 0 ? 0 : microseconds / 1000;
}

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
  readonly #held = new Map<Lane, Occurrence>();

  constructor(rules: Rules, approach: Approach, tally: Tally) {
    this.#rules = rules;
    this.#approach = approach;
    this.#tally = tally;
    this.#early = Math.max(...rules.windows.map(({ early }) => early)) / 1000 + MICROSECOND;
    this.#late = Math.max(...rules.windows.map(({ late }) => late)) / 1000 + MICROSECOND;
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
    const [occurrence] = this.#approach
      .upTo(time + this.#early)
      .filter(({ target }) => target.part !== 'tail' && (target.lane ?? lane) === lane)
      .filter((each) => windowOf(this.#rules.windows, errorOf(each, time)))
      .sort((a, b) => Math.abs(errorOf(a, time)) - Math.abs(errorOf(b, time)));
    if (!occurrence) return this.#pressedNothing(time, lane);
    // Earlier misses count first, so that the combo depends on the inputs' times and not on when they are handled.
    this.expire(time);
    this.#approach.take(occurrence);
    if (occurrence.target.tail) this.#held.set(lane, occurrence);
    return this.#judge(occurrence.target, errorOf(occurrence, time), lane);
  }

  /** Ends the hold in a lane. A hold that a jump or a pause has cut off is not judged. */
  release(time: number, lane: Lane): Judgement | null {
    if (!this.#held.has(lane)) return null;
    const head = this.#held.get(lane) as Occurrence;
    const tail = head.target.tail as Target;
    const occurrence = this.#approach.upTo(time + this.#early).find((each) => this.#isTailOf(head, each));
    this.#held.delete(lane);
    if (occurrence) this.#approach.take(occurrence);
    this.expire(Math.min(time, occurrence?.time ?? time));
    if (occurrence) return this.#judge(tail, Math.min(0, errorOf(occurrence, time)), lane);
    const [span] = this.#approach.playhead.spans(time);
    if (span.rate <= 0 || head.lap < this.#approach.lap) return null;
    // Just before a loop's end cuts the hold off, letting go is no fault.
    if (span.end < time + this.#early) return null;
    return this.#judge(tail, (positionAlong(span, time) - tail.position) / span.rate, lane);
  }

  /** Judges all that no input from `time` on can change. */
  expire(time: number): void {
    const approach = this.#approach;
    const over = approach.open.filter((occurrence) => this.#deadline(occurrence) < time);
    approach.open = approach.open.filter((occurrence) => this.#deadline(occurrence) >= time);
    for (const occurrence of over.sort((a, b) => this.#deadline(a) - this.#deadline(b))) {
      const { target } = occurrence;
      const { lane = 0 } = target;
      if (this.#isHeld(occurrence)) {
        this.#held.delete(lane);
        this.#judge(target, 0, lane);
      } else if (target.part !== 'tail' && this.#rules.misses) {
        this.#miss(target, null, lane);
        if (target.tail) this.#miss(target.tail, null, lane);
      }
    }
    this.#dropCutOffHolds();
  }

  /** When `expire` should next be called, as seen at `time`. Infinity if nothing is left. */
  nextDeadline(time: number): number {
    const latest = movesAfter(this.#approach.playhead, time) ? time + HORIZON : Infinity;
    return this.#approach
      .upTo(time + HORIZON)
      .reduce((soonest, occurrence) => Math.min(soonest, this.#deadline(occurrence)), latest);
  }

  #dropCutOffHolds(): void {
    for (const [lane, head] of this.#held) {
      if (head.lap < this.#approach.lap && !this.#hasEnded(head)) this.#held.delete(lane);
    }
  }

  /** Whether the tail of a hold has come, and waits to be judged. */
  #hasEnded(head: Occurrence): boolean {
    return this.#approach.open.some((occurrence) => this.#isTailOf(head, occurrence));
  }

  #isTailOf(head: Occurrence, { target, lap }: Occurrence): boolean {
    return target.part === 'tail' && target.id === head.target.id && lap === head.lap;
  }

  #isHeld(occurrence: Occurrence): boolean {
    const head = this.#held.get(occurrence.target.lane ?? 0);
    return !!head && this.#isTailOf(head, occurrence);
  }

  #deadline(occurrence: Occurrence): number {
    return occurrence.time + (this.#isHeld(occurrence) ? 0 : this.#late);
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
    const line: Target = { id: 0, position, part: 'tap', note: null };
    return this.#miss(line, (heard - position) / span.rate, lane);
  }

  /** Rates a target by the window that an error (ms) lies in. */
  #judge(target: Target, error: number, lane: Lane): Judgement {
    return this.#record(target, error, lane, windowOf(this.#rules.windows, error));
  }

  /** Counts a target as missed. The error is null if there was no input. */
  #miss(target: Target, error: number | null, lane: Lane): Judgement {
    return this.#record(target, error, lane, undefined);
  }

  #record(target: Target, error: number | null, lane: Lane, window: RatingWindow | undefined): Judgement {
    const { part, note, position } = target;
    const rating = this.#tally.add(window);
    const judgement = { rating, error, part, note, lane, position, combo: this.#tally.combo };
    this.made.push(judgement);
    return judgement;
  }
}
