import type { Time, Timing } from '../../time/notation.js';
import type { GridLines } from '../lines.js';

/** A column, key or button of a game. */
export type Lane = string | number;

/** A note of a chart. It may carry more fields, and comes back in its judgements as it was given. */
export interface Note {
  /** Where it is to be hit. */
  readonly at: Time;
  /** Only an input in the same lane can take it. Default 0. */
  readonly lane?: Lane;
  /** Makes it a hold of this length. */
  readonly duration?: Timing;
}

/** How far from a note an input may be, in real ms: either side of it, or each side by itself. */
export type TimingWindow =
  | number
  | {
      /** Real ms before the note. */
      readonly early: number;
      /** Real ms after the note. */
      readonly late: number;
      /** What it counts for in `accuracy`, from 0 to 1. By default the weights fall evenly from 1. */
      readonly weight?: number;
    };

/** Options of `Judge`. */
export interface JudgeOptions<N extends Note = Note> {
  /** The chart: up to 200,000 notes, in any order. Without one, inputs are rated against the grid. */
  notes?: readonly N[];
  /** The lines of the grid to rate against, when there is no chart. Default `'beat'`. */
  every?: GridLines;
  /** The ratings, by name. Default `{ perfect: 45, great: 90, good: 135 }`. */
  windows?: Readonly<Record<string, TimingWindow>>;
  /** Whether what passes with no input is a miss. Default: true for a chart, false for the grid. */
  misses?: boolean;
  /** Real ms by which this player's inputs come late, as `calibrate` finds. Default 0. */
  offset?: number;
  /** Real ms that a miss waits for an input that has happened but is not handled yet. Default 150. */
  grace?: number;
}

/** An input event, or its time on the `performance.now()` scale. */
export type Input = number | { readonly timeStamp: number; readonly repeat?: boolean };

/** The verdict on a note, on one end of a hold, or on a line of the grid. */
export interface Judgement<N extends Note = Note> {
  /** The name of the narrowest window that the input is in, or `'miss'`. */
  readonly rating: string;
  /** Real ms from the note to the input: negative is early. Null if there was no input. */
  readonly error: number | null;
  /** A hold is judged twice: at its `head`, and at its `tail`. */
  readonly part: 'tap' | 'head' | 'tail';
  /** The note from the chart, or null for a line of the grid. */
  readonly note: N | null;
  /** The lane of the note, or of the input for a line of the grid. */
  readonly lane: Lane;
  /** The song position at which the input was due. */
  readonly position: number;
  /** The combo after this judgement. */
  readonly combo: number;
}

/** How play has gone so far. */
export interface Score {
  /** Judgements since the last miss. */
  readonly combo: number;
  /** The longest combo. */
  readonly maxCombo: number;
  /** The mean weight of all judgements, from 0 to 1. It is 1 before the first. */
  readonly accuracy: number;
  /** How many judgements have each rating, narrowest first and `miss` last. */
  readonly counts: Readonly<Record<string, number>>;
  /** Inputs that were near no note of the chart. They cost nothing. */
  readonly strays: number;
}

/** The events of a judge, with the arguments of each. */
export interface JudgeEvents<N extends Note = Note> {
  /** Every judgement other than a miss. */
  hit: [judgement: Judgement<N>];
  /** A note has passed, a hold was let go too soon, or an input was off the grid. */
  miss: [judgement: Judgement<N>];
  /** An input was near no note of the chart. */
  stray: [lane: Lane];
  /** The song has ended and its last note has been judged. */
  end: [score: Score];
  /** A listener has thrown, or the chart does not fit a new grid. */
  error: [error: Error];
}
