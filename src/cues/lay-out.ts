import type { BeatGrid } from '../time/beat-grid.js';
import type { Length } from '../time/notation.js';
import { EPSILON } from '../time/search.js';
import type { Cue } from './cue.js';

/** What all cues of a song share. */
export interface Layout {
  /** Null while the tempo is unknown. */
  readonly grid: BeatGrid | null;
  /** Where the main cue starts while there is no grid. */
  readonly firstBeat: number;
  /** For cues that set none. */
  readonly interval: Length;
  /** Song ms added to every tick. */
  readonly delay: number;
}

/** A tick in song time. */
export interface Mark {
  readonly cue: Cue;
  readonly position: number;
  /** Which repeat of its cue it is in, and which tick of that repeat it is, both from 0. */
  readonly repeat: number;
  readonly index: number;
}

/** A cue placed on a song. All its ticks lie from `start` to `end`. */
export interface LaidCue {
  readonly cue: Cue;
  readonly start: number;
  readonly end: number;
  /** The first tick at or after `position`, found without visiting those before it. */
  firstFrom(position: number): Mark | undefined;
}

/** The position `times` lengths on from `from`. */
function advance(grid: BeatGrid, from: number, length: Length, times: number): number {
  if (typeof length === 'number') return from + length * times;
  // A start inside a stop lies after the beat that it counts as.
  return times ? Math.max(from, grid.positionOf(grid.beatAt(from) + length.beats * times)) : from;
}

/** A whole number of lengths from `from` that ends shortly before `to`, or 0. */
function stepsBefore(grid: BeatGrid, from: number, length: Length, to: number): number {
  const steps =
    typeof length === 'number' ? (to - from) / length : (grid.beatAt(to) - grid.beatAt(from)) / length.beats;
  return Math.max(0, Math.floor(steps) - 1);
}

/** The first grid line at or after `position`, and its number. Note lengths are laid from bar 1. */
function nextLine(grid: BeatGrid, position: number, length: Length): [position: number, line: number] {
  const [origin, beats] = typeof length === 'number' ? [0, 1] : [grid.pickup, length.beats];
  let line = Math.floor((grid.beatAt(position) - origin) / beats);
  while (grid.positionOf(origin + line * beats) < position - EPSILON) line++;
  return [grid.positionOf(origin + line * beats), typeof length === 'number' ? 0 : line];
}

/** Places a cue, or gives undefined if it needs a grid and there is none. */
export function layOut(cue: Cue, layout: Layout): LaidCue | undefined {
  const { at, tempo, swing, repeatUntil = Infinity } = cue;
  const measured = <T extends Length | undefined>(length: T): T | number =>
    tempo && typeof length === 'object' ? (length.beats * 60_000) / tempo : length;
  const interval = measured(cue.interval ?? layout.interval);
  const [duration, every] = [measured(cue.duration), measured(cue.repeatEvery)];
  const musical = [at, interval, duration, every, repeatUntil].some((value) => typeof value === 'object');
  if (!layout.grid && (musical || cue.snap)) return;
  // From here on the grid is read only for musical values.
  const grid = layout.grid as BeatGrid;
  const { delay } = layout;

  const key = typeof at === 'object' ? grid.resolve(at) : (at ?? layout.grid?.firstBeat ?? layout.firstBeat);
  const onGrid = cue.snap || (at === undefined && typeof interval === 'object');
  const [start, line] = onGrid ? nextLine(grid, key, interval) : [key, 0];
  const until = (typeof repeatUntil === 'object' ? grid.resolve(repeatUntil) : repeatUntil) - delay;
  const endOf = (from: number): number => Math.min(until, duration ? advance(grid, from, duration, 1) : Infinity);
  const end = every ? until : endOf(start);
  // On the grid it is the off-beats that swing, even if the cue starts on one.
  const parity = every ? 0 : line;

  function firstFrom(position: number): Mark | undefined {
    const from = position - delay - EPSILON;
    for (let repeat = every ? stepsBefore(grid, start, every, from) : 0; ; repeat++) {
      const begin = every ? advance(grid, start, every, repeat) : start;
      if (begin >= end - EPSILON) return;
      const stop = every ? Math.min(endOf(begin), advance(grid, start, every, repeat + 1)) : end;
      for (let index = stepsBefore(grid, begin, interval, from); ; index++) {
        const tick = advance(grid, begin, interval, index + (((index + parity) & 1) * swing) / 3);
        if (tick >= stop - EPSILON) break;
        if (tick >= from) return { cue, position: tick + delay, repeat, index };
      }
      if (!every) return;
    }
  }
  return { cue, start: start + delay, end: end + delay, firstFrom };
}

/** The tick of a cue that follows `mark`. */
export function following(laid: LaidCue, mark: Mark): Mark | undefined {
  // Far into a song, one EPSILON can be lost to rounding.
  return laid.firstFrom(mark.position + 1000 * EPSILON);
}
