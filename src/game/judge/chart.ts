import { invalid } from '../../check/invalid.js';
import { checkObject } from '../../check/values.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { parseTime, parseTiming } from '../../time/notation.js';
import { countWhile, EPSILON } from '../../time/search.js';
import { linesBetween, type Ruler } from '../lines.js';
import type { Judgement, Lane, Note } from './types.js';

/** Something to be judged, at a song position. */
export interface Target {
  /** The same for both ends of a hold, and for nothing else. */
  readonly id: number;
  readonly position: number;
  readonly part: Judgement['part'];
  readonly note: Note | null;
  /** Absent for a line of the grid, which any lane can take. */
  readonly lane?: Lane;
  /** For the head of a hold, its tail. */
  readonly tail?: Target;
}

/** Gives the targets at or after `from` and before `to`, in order. */
export type Targets = (from: number, to: number) => Target[];

/** Places targets on the grid of a song of some duration. Those that need a grid are left out while there is none. */
export type Chart = (grid: BeatGrid | null, duration: number) => Targets;

/** Ten notes a second for five hours. */
const MAX_NOTES = 200_000;
/** A hold that lasts to the song's end or beyond is over this much (ms) before it, since the end itself is not played. */
const BEFORE_END = 1;

export function checkLane(name: string, lane: unknown): Lane {
  if (typeof lane === 'string' || Number.isFinite(lane)) return lane as Lane;
  throw invalid(name, 'a string or a number', lane);
}

/** Checks a note, and returns what places it. */
function parseNote(note: Note, id: number): (grid: BeatGrid | null, duration: number) => Target[] {
  checkObject(`notes[${id}]`, note);
  const at = parseTime(`notes[${id}].at`, note.at);
  const lane = checkLane(`notes[${id}].lane`, note.lane ?? 0);
  // Charts that come from other tools give a tap a length of 0.
  const length = (note.duration ?? 0) === 0 ? 0 : parseTiming(`notes[${id}].duration`, note.duration);
  return (given, duration) => {
    if (!given && (typeof at === 'object' || typeof length === 'object')) return [];
    const grid = given as BeatGrid;
    const position = typeof at === 'number' ? at : grid.resolve(at);
    if (!length) return [{ id, position, part: 'tap', note, lane }];
    const end = typeof length === 'number' ? position + length : grid.after(position, length);
    const tail: Target = {
      id,
      position: Math.max(position, Math.min(end, duration - BEFORE_END)),
      part: 'tail',
      note,
      lane,
    };
    return [{ id, position, part: 'head', note, lane, tail }, tail];
  };
}

export function chartOfNotes(notes: readonly Note[]): Chart {
  if (!Array.isArray(notes) || notes.length > MAX_NOTES) throw invalid('notes', `a list of up to ${MAX_NOTES}`, notes);
  const placers = Array.from(notes, parseNote);
  return (grid, duration) => {
    const targets = placers.flatMap((place) => place(grid, duration)).sort((a, b) => a.position - b.position);
    const before = (position: number): number =>
      countWhile(targets.length, (i) => targets[i].position < position - EPSILON);
    return (from, to) => targets.slice(before(from), before(to));
  };
}

/** The lines of a grid from its first beat, so that a count-in asks for nothing. */
export function chartOfLines(ruler: Ruler): Chart {
  return (grid) => (from, to) =>
    Array.from(grid ? linesBetween(ruler, grid, Math.max(from, grid.firstBeat), to) : [], (position) => ({
      id: Math.round(position * 1000),
      position,
      part: 'tap',
      note: null,
    }));
}
