import type { BeatGrid } from '../time/beat-grid.js';
import { parseTiming, type Timing } from '../time/notation.js';
import { EPSILON } from '../time/search.js';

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

const barStart = (grid: BeatGrid, bar: number): number => grid.resolve({ bar, beatInBar: 1 });

/** The bar lines. */
const bars: Ruler = (grid, position) => {
  const { bar } = grid.at(position);
  return barStart(grid, barStart(grid, bar) >= position - EPSILON ? bar : bar + 1);
};

/** The notes that the signature counts: six to a bar of 6/8. */
export const counts: Ruler = (grid, position) => {
  const { bar } = grid.at(position);
  const origin = grid.beatOf(bar);
  // Even a bar of one note has a place half way through its first.
  const note = 2 * (grid.beatOf(bar, 1.5) - origin);
  return Math.min(firstOf(grid, position, origin, note), bars(grid, position));
};

/** Reads `GridLines`, or throws an error about `name`. */
export function parseLines(name: string, lines: GridLines): Ruler {
  if (lines === 'bar') return bars;
  if (lines === 'beat') return (grid, position) => firstOf(grid, position, 0, 1);
  const length = parseTiming(name, lines);
  return (grid, position) => grid.positionOfLine(grid.lineFrom(position, length), length);
}

/** The lines at or after `from` and before `to`, lazily. */
export function* linesBetween(ruler: Ruler, grid: BeatGrid, from: number, to: number): Generator<number, void> {
  // Far into a song, one EPSILON can be lost to rounding.
  for (let line = ruler(grid, from); line < to - EPSILON; line = ruler(grid, line + 1000 * EPSILON)) yield line;
}

/** The line that is nearest a song position, or undefined before the first beat. */
export function nearestLine(ruler: Ruler, grid: BeatGrid, position: number): number | undefined {
  if (position < grid.firstBeat) return;
  const after = ruler(grid, position);
  // The last line that is no further back than that one is ahead.
  return [...linesBetween(ruler, grid, 2 * position - after, position)].at(-1) ?? after;
}
