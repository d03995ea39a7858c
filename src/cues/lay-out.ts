import type { BeatGrid } from '../time/beat-grid.js';
import type { Length, Place } from '../time/notation.js';
import { countWhile, EPSILON, JUST_PAST } from '../time/search.js';
import { msOf } from '../time/tempo.js';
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
  /** In a list, the tick that follows. It may have the same position, as in a chord. */
  next?: Mark;
}

/** A cue placed on a song. All its ticks lie from `start` to `end`. */
export interface LaidCue {
  readonly cue: Cue;
  readonly start: number;
  readonly end: number;
  /** The first tick at or after `position`, found without visiting those before it. */
  firstFrom(position: number): Mark | undefined;
  following(mark: Mark): Mark | undefined;
}

/** The share of an interval by which an off-beat is late at a `swing` of 1. That puts it on the last of three triplets. */
const FULL_SWING = 1 / 3;

/** The position `times` lengths on from `from`. */
function advance(grid: BeatGrid, from: number, length: Length, times: number): number {
  return typeof length === 'number' ? from + length * times : grid.after(from, length, times);
}

/** How many lengths there are from `from` to `to`, fractional. */
function stepsTo(grid: BeatGrid, from: number, length: Length, to: number): number {
  return typeof length === 'number' ? (to - from) / length : grid.linesAt(to, length) - grid.linesAt(from, length);
}

/** A whole number of lengths from `from` that ends shortly before `to`, or 0. */
function stepsBefore(grid: BeatGrid, from: number, length: Length, to: number): number {
  return Math.max(0, Math.floor(stepsTo(grid, from, length, to)) - 1);
}

/** The first grid line at or after `position`, and its number. For a length in ms it is the first beat from there. */
function nextLine(grid: BeatGrid, position: number, length: Length): [position: number, line: number] {
  if (typeof length === 'object') {
    const line = grid.lineFrom(position, length);
    return [grid.positionOfLine(line, length), line];
  }
  let beat = Math.floor(grid.beatAt(position));
  while (grid.positionOf(beat) < position - EPSILON) beat++;
  return [grid.positionOf(beat), 0];
}

/** Places a cue that ticks once at each of a list of places. Those at a bar wait until there is a grid. */
function layOutList(cue: Cue, places: readonly Place[], { grid, delay }: Layout): LaidCue | undefined {
  const marks: Mark[] = [];
  for (const [index, place] of places.entries()) {
    const position = typeof place === 'number' ? place : grid?.resolve(place);
    if (position !== undefined) marks.push({ cue, position: position + delay, repeat: 0, index });
  }
  if (!marks.length) return;
  marks.sort((a, b) => a.position - b.position);
  for (const [i, mark] of marks.entries()) mark.next = marks[i + 1];
  return {
    cue,
    start: marks[0].position,
    end: marks[marks.length - 1].position + 1,
    firstFrom: (from) => marks[countWhile(marks.length, (i) => marks[i].position < from - EPSILON)],
    following: ({ next }) => next,
  };
}

/** Places a cue, or gives undefined if it needs a grid and there is none. */
export function layOut(cue: Cue, layout: Layout): LaidCue | undefined {
  if (cue.places) return layOutList(cue, cue.places, layout);
  const { at, tempo, swing = 0, repeatUntil = Infinity } = cue;
  // A cue with a tempo of its own has its note lengths turned into ms.
  const measured = <T extends Length | undefined>(length: T): T | number =>
    tempo && length ? msOf(length, tempo, layout.grid?.signature) : length;
  const interval = measured(cue.interval ?? layout.interval);
  const duration = measured(cue.duration);
  const every = measured(cue.repeatEvery);
  const musical = [at, interval, duration, every, repeatUntil].some((value) => typeof value === 'object');
  if (!layout.grid && (musical || cue.snap)) return;
  // If there is no grid, everything is in ms, and the code below never reads it.
  const grid = layout.grid as BeatGrid;
  const { delay } = layout;

  const wanted = typeof at === 'object' ? grid.resolve(at) : (at ?? layout.grid?.firstBeat ?? layout.firstBeat);
  const onGrid = cue.snap || (at === undefined && typeof interval === 'object');
  const [start, line] = onGrid ? nextLine(grid, wanted, interval) : [wanted, 0];
  const until = (typeof repeatUntil === 'object' ? grid.resolve(repeatUntil) : repeatUntil) - delay;
  const endOf = (from: number): number => Math.min(until, duration ? advance(grid, from, duration, 1) : Infinity);
  const end = every ? until : endOf(start);
  // On the grid it is the off-beats that swing, even if the cue starts on one.
  const parity = every ? 0 : line;
  // If the grid skips the cue's first line, the count is already this many lengths on at its start.
  const skipped = onGrid && !every && typeof interval === 'object' ? grid.linesAt(start, interval) - line : 0;

  function firstFrom(position: number): Mark | undefined {
    const from = position - delay - EPSILON;
    for (let repeat = every ? stepsBefore(grid, start, every, from) : 0; ; repeat++) {
      const begin = every ? advance(grid, start, every, repeat) : start;
      if (begin >= end - EPSILON) return;
      const stop = every ? Math.min(endOf(begin), advance(grid, start, every, repeat + 1)) : end;
      for (let index = stepsBefore(grid, begin, interval, from); ; index++) {
        const isOffBeat = (index + parity) % 2 !== 0;
        const tick = advance(grid, begin, interval, index + (isOffBeat ? swing * FULL_SWING : 0) - skipped);
        if (tick >= stop - EPSILON) break;
        if (tick < from) continue;
        // Lines that the grid skips share one tick, which has the number of the last.
        index = Math.max(index, Math.floor(stepsTo(grid, begin, interval, tick) + skipped + EPSILON));
        return { cue, position: tick + delay, repeat, index };
      }
      if (!every) return;
    }
  }
  const following = ({ position }: Mark): Mark | undefined => firstFrom(position + JUST_PAST);
  return { cue, start: start + delay, end: end + delay, firstFrom, following };
}
