import { invalid } from '../check/invalid.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { TempoMapError } from './file.js';
import { type ChartTiming, gridOf } from './timing.js';
import type { Warn } from './warnings.js';

/** A note to play, as `Judge` and `schedule` take it. */
export interface ChartNote {
  /** Milliseconds into the song. */
  readonly at: number;
  /** From 0. */
  readonly lane: number;
  /** Milliseconds for which it is held. A tap has none. */
  readonly duration?: number;
}

/** One of the charts that a file holds. A field that the file does not give is empty. */
export interface ChartInfo {
  /** What to show in a list. The option `chart` takes it too. */
  readonly name: string;
  /** Such as `'Hard'`. */
  readonly difficulty: string;
  /** The game or the instrument, such as `'dance-single'`, `'mania'` or `'Drums'`. */
  readonly mode: string;
}

/** What a file says of its song. */
export interface SongInfo {
  readonly title: string;
  readonly artist: string;
  /** The name of its audio file, or empty. */
  readonly audio: string;
}

/** A chart whose timing and notes are read only if it is chosen, so that a fault in one leaves the others open. */
export interface ChartEntry {
  readonly info: ChartInfo;
  /** Other words that choose it. */
  readonly aliases?: readonly string[];
  readonly line?: number;
  readonly song: SongInfo;
  /** Charts that are known to share their timing share this function. */
  readonly timing: (warn: Warn) => ChartTiming;
  notes(timing: ChartTiming, warn: Warn): { notes: ChartNote[]; lanes: number };
  /** In an archive: the song's audio. */
  readonly unpackAudio?: (warn: Warn) => File | undefined;
}

/** What the reader of each format gives. */
export interface ChartFile {
  readonly song: SongInfo;
  readonly charts: readonly ChartEntry[];
  /** The timing of the whole file, unless each chart has its own. */
  readonly timing?: (warn: Warn) => ChartTiming;
}

/** Options of the functions that read a file of several charts. */
export interface ChartChoice {
  /** Which chart: its place from 0, or its name, difficulty, mode or description, in any letter case. */
  chart?: number | string;
}

const MAX_CHARTS = 200;
/** As many as `Judge` takes. */
const MAX_NOTES = 200_000;

export function checkChartCount(count: number): void {
  if (count > MAX_CHARTS) throw new TempoMapError(`There are over ${MAX_CHARTS} charts; split the file`);
}

export function checkNoteCount(count: number): void {
  if (count > MAX_NOTES) throw new TempoMapError(`The chart has over ${MAX_NOTES} notes; split it`);
}

/** A note from `at` until `end`. One that is over within a millisecond is a tap. */
export function noteOf(at: number, lane: number, end = at): ChartNote {
  // This rounding is far finer than a grid, but makes 1999.9999999999998 a round number. Adding 0 turns -0 into 0.
  const tidy = (ms: number): number => Math.round(ms * 1e7) / 1e7 + 0;
  return end - at >= 1 ? { at: tidy(at), lane, duration: tidy(end - at) } : { at: tidy(at), lane };
}

function listOf(charts: readonly ChartEntry[]): string {
  const shown = charts.slice(0, MAX_CHARTS).map(({ info }, i) => `${i} (${info.name.slice(0, 80)})`);
  return shown.join(', ');
}

/** The charts that `wanted` means, of which there is at least one. A number is only ever a place. */
export function choose(charts: readonly ChartEntry[], wanted: ChartChoice['chart']): readonly ChartEntry[] {
  if (wanted === undefined) return charts;
  const typed = typeof wanted === 'string' ? wanted.trim().toLowerCase() : '';
  const matching = (wordsOf: (chart: ChartEntry) => readonly string[]) =>
    charts.filter((chart) => typed && wordsOf(chart).some((word) => word.toLowerCase() === typed));
  const byPlace = charts.filter((_, place) => place === wanted || String(place) === typed);
  const byName = matching(({ info }) => [info.name]);
  const byWord = matching(({ info, aliases = [] }) => [info.difficulty, info.mode, ...aliases]);
  const chosen = [byName, byWord, byPlace].find((list) => list.length);
  if (chosen) return chosen;
  throw invalid('chart', charts.length ? `one of ${listOf(charts)}` : 'left out, since the file has no charts', wanted);
}

/** The grid of a file, or of those of its charts that `wanted` means, which must agree. */
export function gridOfFile({ charts, timing }: ChartFile, wanted: ChartChoice['chart'], warn: Warn): BeatGrid {
  if (timing) return gridOf(timing(warn), warn);
  const [first, ...others] = new Map(choose(charts, wanted).map((chart) => [chart.timing, chart])).values();
  // Two charts agree if their grids are the same JSON, where stating 4/4 is the same as leaving it out.
  const outcomeOf = (chart: ChartEntry): string => {
    const quiet = (): void => {};
    try {
      return JSON.stringify(gridOf(chart.timing(quiet), quiet)).replaceAll(',{"beat":0,"signature":"4/4"}', '');
    } catch (error) {
      return (error as Error).message;
    }
  };
  const usual = others.length ? outcomeOf(first) : '';
  const odd = others.find((chart) => outcomeOf(chart) !== usual);
  if (!odd) return gridOf(first.timing(warn), warn);
  throw new TempoMapError(`the charts differ in timing; choose one with the option chart: ${listOf(charts)}`, odd.line);
}
