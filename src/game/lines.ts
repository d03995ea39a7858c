import type { BeatGrid } from '../time/beat-grid.js';
import { type Length, parseTiming, type Timing } from '../time/notation.js';
import { EPSILON, JUST_PAST } from '../time/search.js';

/** Which lines of the grid are meant: each quarter note, each bar line, or a length laid from bar 1. */
export type GridLines = 'beat' | 'bar' | Timing;

/** Gives the first line at or after a song position. */
export type Ruler = (grid: BeatGrid, position: number) => number;

/** The first of evenly spaced beats that sounds at or after a position. A stop's own beat sounds as the stop begins. */
function firstOf(grid: BeatGrid, position: number, origin: number, beats: number): number {
  const before = origin + Math.floor((grid.beatAt(position) - origin) / beats) * beats;
  const line = grid.positionOf(before);
  return line >= position - EPSILON ? line : grid.positionOf(before + beats);
}

/** The lines of a length, as the grid itself counts them. */
function rulerOf(length: Length): Ruler {
  return (grid, position) => grid.positionOfLine(grid.lineFrom(position, length), length);
}

const barLines = rulerOf({ beats: 4, isBar: true });

/** The notes that the signature counts: six to a bar of 6/8. */
export const counts: Ruler = (grid, position) => {
  const { bar } = grid.at(position);
  const origin = grid.beatOf(bar);
  // The note's length is measured to its middle, because a bar of one note has no second note to measure to.
  const note = 2 * (grid.beatOf(bar, 1.5) - origin);
  return Math.min(firstOf(grid, position, origin, note), barLines(grid, position));
};

/** Reads `GridLines`, or throws an error about `name`. */
export function parseLines(name: string, lines: GridLines): Ruler {
  // Beats count from the first one, even where a pickup of half a beat puts bar 1 between two.
  if (lines === 'beat') return (grid, position) => firstOf(grid, position, 0, 1);
  return rulerOf(parseTiming(name, lines));
}

/** The lines at or after `from` and before `to`, lazily. */
export function* linesBetween(ruler: Ruler, grid: BeatGrid, from: number, to: number): Generator<number, void> {
  for (let line = ruler(grid, from); line < to - EPSILON; line = ruler(grid, line + JUST_PAST)) yield line;
}

/** The line that is nearest a song position, or undefined before the first beat. */
export function nearestLine(ruler: Ruler, grid: BeatGrid, position: number): number | undefined {
  if (position < grid.firstBeat) return;
  const after = ruler(grid, position);
  // The last line that is no further back than that one is ahead.
  return [...linesBetween(ruler, grid, 2 * position - after, position)].at(-1) ?? after;
}
