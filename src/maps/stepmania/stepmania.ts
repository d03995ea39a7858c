import { checkKeys } from '../../check/keys.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { type ChartEntry, type ChartFile, checkChartCount, gridOfFile } from '../chart-file.js';
import { type MapText, readNumber, TempoMapError } from '../file.js';
import { type Warn, warner } from '../warnings.js';
import { textIn } from './entries.js';
import { readNotes } from './notes.js';
import { readSimfile, type Tags, wordsOf } from './simfile.js';
import { readTiming, type SimfileTiming, SPLIT_TIMING } from './timing.js';

/** Options of `gridFromStepMania`. */
export interface StepManiaOptions {
  /** For a file whose charts differ in timing: a chart's place from 0, or its difficulty, name or description. */
  chart?: number | string;
  /** Told of each part of the file that was passed over. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

const TIMING_TAGS = ['OFFSET', 'STOPS', 'DELAYS', 'WARPS', 'TIMESIGNATURES'];

/** The tags that time a chart. One with its own tempos shares only the offset with the song. */
function timingTags(chart: Tags, song: Tags): Tags {
  const written = (tags: Tags, name: string): string => textIn(tags.get(name)).trim();
  if (written(chart, 'BPMS')) return new Map([...[...song].filter(([name]) => name === 'OFFSET'), ...chart]);
  const own = TIMING_TAGS.find((name) => written(chart, name) && written(chart, name) !== written(song, name));
  if (!own) return song;
  throw new TempoMapError(`this chart has its own #${own} but no #BPMS; give it one`, chart.get(own)?.line);
}

export function readStepMania(file: MapText): ChartFile {
  const { song: tags, charts, isSsc } = readSimfile(file);
  const dialect = { isSsc, version: isSsc ? readNumber(wordsOf(tags, 'VERSION')) : Number.NaN };
  const isSplit = isSsc && charts.length > 0 && !(dialect.version < SPLIT_TIMING);
  if (isSplit) checkChartCount(charts.length);
  const song = { title: wordsOf(tags, 'TITLE'), artist: wordsOf(tags, 'ARTIST'), audio: wordsOf(tags, 'MUSIC') };
  const songTiming = (warn: Warn) => readTiming(tags, dialect, warn);

  const entryOf = (chart: Tags): ChartEntry => {
    const words = ['STEPSTYPE', 'DIFFICULTY', 'CHARTNAME', 'DESCRIPTION'].map((name) => wordsOf(chart, name));
    const [mode, difficulty, ...aliases] = words;
    const hasOwn = (name: string): boolean => isSplit && wordsOf(chart, name) !== '';
    const ownTiming = (warn: Warn) => readTiming(timingTags(chart, tags), dialect, warn);
    const fakes = (hasOwn('BPMS') || hasOwn('FAKES') ? chart : tags).get('FAKES');
    return {
      info: { name: words.filter(Boolean).join(', '), difficulty, mode },
      aliases,
      line: chart.get('NOTEDATA')?.line,
      song: { ...song, audio: wordsOf(chart, 'MUSIC') || song.audio },
      timing: ['BPMS', ...TIMING_TAGS].some(hasOwn) ? ownTiming : songTiming,
      notes: (timing: SimfileTiming, warn) => readNotes(chart.get('NOTES'), fakes, timing, warn),
    };
  };
  return { song, charts: charts.map(entryOf), timing: isSplit ? undefined : songTiming };
}

/**
 * The grid of a StepMania .sm or .ssc file: its offset, tempos, stops, delays, warps and signatures.
 *
 * @throws A {@link TempoMapError} if the file would give wrong times.
 */
export function gridFromStepMania(file: MapText, options: StepManiaOptions = {}): BeatGrid {
  checkKeys('gridFromStepMania()', options, ['chart', 'onWarning']);
  return gridOfFile(readStepMania(file), options.chart, warner(options));
}
