import { checkKeys } from '../check/keys.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { type ChartChoice, type ChartInfo, type ChartNote, choose, gridOfFile } from './chart-file.js';
import { type MapText, TempoMapError } from './file.js';
import { open } from './open.js';
import { gridOf } from './timing.js';
import { type WarningOptions, warner } from './warnings.js';

/** Options of `importChart`. */
export interface ImportChartOptions extends ChartChoice, WarningOptions {}

/** One chart of a song, ready to play. */
export interface ImportedChart {
  /** Empty if the file does not say. */
  title: string;
  /** Empty if the file does not say. */
  artist: string;
  /** From an archive, the song itself. Otherwise the name that the file gives it, or null if it gives none. */
  audio: File | string | null;
  /** The chart's timing. It may skip beats. */
  grid: BeatGrid;
  /** In order of time, and then of lane. Mines, fakes and notes that are skipped are not among them. */
  notes: ChartNote[];
  /** How many lanes the chart's game has. */
  lanes: number;
  /** All that the file holds. */
  charts: ChartInfo[];
  /** The place in `charts` of this one. It is -1, with a warning, if the file has timing only. */
  chart: number;
}

/**
 * Reads a chart from a StepMania, osu!, Clone Hero or MIDI file, or from a zip of them such as an .osz. The contents
 * tell which it is. It reads the first chart, or the first that fits the option `chart`.
 *
 * @param file A `File`, a `Blob`, bytes or text.
 * @throws Rejects with a {@link TempoMapError} if the file is no chart or would give wrong times. If `chart` fits none,
 * the error lists them.
 * @example
 * const { audio, grid, notes } = await importChart(file, { chart: 'Hard' });
 * const judge = new Judge(new AudioSync(audio ?? 'song.ogg', { grid }), { notes });
 */
export async function importChart(file: MapText | Blob, options: ImportChartOptions = {}): Promise<ImportedChart> {
  checkKeys('importChart()', options, ['chart', 'onWarning']);
  const warn = warner(options);
  const opened = await open(file, true, warn);
  if ('kind' in opened) {
    throw new TempoMapError(`This is no chart in a known format. If it is ${opened.kind}, call importGrid`);
  }
  const charts = opened.charts.map(({ info }) => info);
  const [entry] = choose(opened.charts, options.chart);
  const { title, artist, audio } = (entry ?? opened).song;
  if (!entry) {
    const grid = gridOfFile(opened, undefined, warn);
    warn('the file has timing, but no chart of notes');
    return { title, artist, audio: audio || null, grid, notes: [], lanes: 0, charts, chart: -1 };
  }
  const timing = entry.timing(warn);
  const { notes, lanes } = entry.notes(timing, warn);
  return {
    title,
    artist,
    audio: entry.unpackAudio?.(warn) ?? (audio || null),
    grid: gridOf(timing, warn),
    notes: notes.sort((a, b) => a.at - b.at || a.lane - b.lane),
    lanes,
    charts,
    chart: opened.charts.indexOf(entry),
  };
}
