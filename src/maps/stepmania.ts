import { invalid, quote } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { BeatGrid } from '../time/beat-grid.js';
import type { GridChange } from '../time/grid-data.js';
import { parseSignature, type Signature } from '../time/notation.js';
import { checkCount, type MapText, onLine, parseNumber, readNumber, TempoMapError } from './file.js';
import { readSimfile, type Tag, type Tags } from './simfile.js';

/** Options of `gridFromStepMania`. */
export interface StepManiaOptions {
  /** For an .ssc whose charts differ in timing: a chart's place from 0, or its difficulty, name or description. */
  chart?: number | string;
}

/** StepMania places everything on rows, so its beat 0.333 is a third. */
const ROWS_PER_BEAT = 48;
/** A delay rests before its beat and a stop after it, so a delay is a stop this many beats sooner. */
const HAIR = 1e-5;
/** The first version of .ssc in which a chart's own timing counts. */
const SPLIT_TIMING = 0.7;
const TIMING_TAGS = ['OFFSET', 'BPMS', 'STOPS', 'DELAYS', 'WARPS', 'TIMESIGNATURES'];
const MAX_CHARTS = 200;
const NO_WARPS = 'skips beats, which a grid cannot do; use a chart without warps';

interface Entry {
  readonly beat: number;
  readonly values: string[];
  readonly line: number;
}

function textIn(tag: Tag | undefined): string {
  if (tag?.cut) throw new TempoMapError(`the file ends inside #${tag.name}; it is cut short, or lacks a ';'`, tag.line);
  return tag?.value ?? '';
}

/** The entries of a list tag, in order of beat. `shape` names the parts of one. */
function entriesOf(tag: Tag | undefined, shape: string): Entry[] {
  const entries: Entry[] = [];
  const breaksIn = (text: string): number => text.split('\n').length - 1;
  let next = tag?.line ?? 0;
  const texts = textIn(tag).split(',');
  checkCount(texts.length, tag?.line);
  for (const text of texts) {
    const line = next + breaksIn(text) - breaksIn(text.trimStart());
    next += breaksIn(text);
    if (!text.trim()) continue;
    const [beat, ...values] = text.split('=');
    if (values.length !== shape.split('=').length - 1) {
      const cure = 'with decimal points, and commas between entries';
      throw new TempoMapError(`#${tag?.name} takes ${shape}, ${cure}; got ${quote(text.trim())}`, line);
    }
    const row = Math.round(parseNumber(`a beat of #${tag?.name}`, beat, line, 0, 1e6) * ROWS_PER_BEAT);
    entries.push({ beat: row / ROWS_PER_BEAT, values, line });
  }
  // A later entry on a row takes the place of an earlier one.
  return [...new Map(entries.map((entry) => [entry.beat, entry])).values()].sort((a, b) => a.beat - b.beat);
}

/** The value of an entry, which a negative number would turn into a warp. */
function forward(name: string, { values: [text], line }: Entry, min: number, max: number): number {
  if (readNumber(text) < 0) throw new TempoMapError(`a negative ${name} ${NO_WARPS}`, line);
  return parseNumber(`a ${name}`, text, line, min, max);
}

function gridOf(tags: Tags): BeatGrid {
  for (const entry of entriesOf(tags.get('WARPS'), 'beat=length')) {
    if (forward('warp', entry, 0, 1e9)) throw new TempoMapError(`#WARPS ${NO_WARPS}`, entry.line);
  }
  // The first tempo holds from beat 0, wherever it is written.
  const changes = entriesOf(tags.get('BPMS'), 'beat=tempo').map(
    (entry, i): GridChange => ({ beat: i && entry.beat, tempo: forward('BPM', entry, 1, 10_000) }),
  );
  if (!changes.length) {
    throw new TempoMapError('#BPMS gives no tempo; check that this is a .sm or .ssc file', tags.get('BPMS')?.line);
  }
  const offset = tags.get('OFFSET');
  // The offset is where the music starts as seen from beat 0, so its sign is the other way round.
  let firstBeat = 0 - 1000 * parseNumber('#OFFSET', textIn(offset).trim() || '0', offset?.line ?? 0, -86_400, 86_400);
  for (const entry of entriesOf(tags.get('STOPS'), 'beat=seconds')) {
    changes.push({ beat: entry.beat, stop: 1000 * forward('stop', entry, 0, 86_400) });
  }
  for (const entry of entriesOf(tags.get('DELAYS'), 'beat=seconds')) {
    const stop = 1000 * forward('delay', entry, 0, 86_400);
    if (entry.beat) changes.push({ beat: entry.beat - HAIR, stop });
    else firstBeat += stop;
  }
  for (const { beat, values, line } of entriesOf(tags.get('TIMESIGNATURES'), 'beat=count=note')) {
    const signature = onLine(line, () => parseSignature('a signature', values.join('/')).join('/') as Signature);
    changes.push({ beat, signature });
  }
  return BeatGrid.fromChanges(changes, { firstBeat });
}

/** A chart with its own tempos shares only the offset with the song. */
function timingOf(chart: Tags, song: Tags): Tags {
  const written = (tags: Tags, name: string): string => textIn(tags.get(name)).trim();
  if (written(chart, 'BPMS')) return new Map([...[...song].filter(([name]) => name === 'OFFSET'), ...chart]);
  const own = TIMING_TAGS.find((name) => written(chart, name) && written(chart, name) !== written(song, name));
  if (!own) return song;
  throw new TempoMapError(`this chart has its own #${own} but no #BPMS; give it one`, chart.get(own)?.line);
}

function namesOf(chart: Tags): string[] {
  return ['STEPSTYPE', 'DIFFICULTY', 'CHARTNAME', 'DESCRIPTION'].flatMap((name) => chart.get(name)?.value.trim() || []);
}

function choose(charts: Tags[], wanted: number | string | undefined): Tags[] {
  if (wanted === undefined) return charts;
  const typed = String(wanted).trim().toLowerCase();
  const chosen = charts.filter(
    (chart, i) => i === wanted || namesOf(chart).some((name) => name.toLowerCase() === typed),
  );
  if (chosen.length) return chosen;
  throw invalid('chart', `one of ${listOf(charts)}`, wanted);
}

function listOf(charts: Tags[]): string {
  return charts.map((chart, i) => `${i} (${namesOf(chart).join(', ').slice(0, 80)})`).join(', ');
}

/** The grid of a StepMania .sm or .ssc file: its offset, tempos, stops, delays and signatures. */
export function gridFromStepMania(file: MapText, options: StepManiaOptions = {}): BeatGrid {
  checkKeys('gridFromStepMania()', options, ['chart']);
  const { song, charts } = readSimfile(file);
  if (!charts.length || readNumber(song.get('VERSION')?.value ?? '') < SPLIT_TIMING) return gridOf(song);
  if (charts.length > MAX_CHARTS) throw new TempoMapError(`There are over ${MAX_CHARTS} charts; split the file`);
  // By their timing, so that all the charts which use the song's are read once.
  const [[first], ...others] = new Map(choose(charts, options.chart).map((chart) => [timingOf(chart, song), chart]));
  const grid = gridOf(first);
  const stored = (each: BeatGrid): string => JSON.stringify(each).replaceAll(',{"beat":0,"signature":"4/4"}', '');
  const odd = others.find(([timing]) => stored(gridOf(timing)) !== stored(grid));
  if (!odd) return grid;
  const message = `the charts differ in timing; choose one with the option chart: ${listOf(charts)}`;
  throw new TempoMapError(message, odd[1].get('NOTEDATA')?.line);
}
