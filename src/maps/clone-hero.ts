// The .chart files of Clone Hero, Moonscraper and YARG.
import { quote } from '../check/invalid.js';
import type { GridChange } from '../time/grid-data.js';
import { type ChartEntry, type ChartFile, type ChartNote, checkNoteCount, noteOf } from './chart-file.js';
import { checkCount, linesOf, type MapText, parseNumber, TempoMapError } from './file.js';
import { type ChartTiming, positionsOf, signatureAt } from './timing.js';
import type { Warn } from './warnings.js';

/** One `key = value`. */
interface Row {
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

interface ChartSection {
  readonly name: string;
  readonly rows: Row[];
  isClosed: boolean;
}

const TRACK = /^(Easy|Medium|Hard|Expert)(Single|Double(?:Guitar|Bass|Rhythm)|Keyboard|Drums|GHL\w+)$/i;
/** The number that the file gives the note of each lane. The others mark how a note is to be played. */
const FIVE_FRETS = [0, 1, 2, 3, 4, 7];
const SIX_FRETS = [0, 1, 2, 3, 4, 8, 7];
const DRUMS = [0, 1, 2, 3, 4, 5];
/** Ticks in a quarter note, where the file does not say. */
const USUAL_RESOLUTION = '192';

/** The sections, by their names in small letters. */
function readSections(file: MapText): Map<string, ChartSection> {
  const sections = new Map<string, ChartSection>();
  let section: ChartSection | undefined;
  for (const [index, whole] of linesOf(file).entries()) {
    const text = whole.trim();
    const [, name] = /^\[(\w+)\]\s*\{?$/.exec(text) ?? [];
    const equals = text.indexOf('=');
    if (name) {
      section = { name, rows: [], isClosed: false };
      checkCount(sections.set(name.toLowerCase(), section).size, index + 1);
    } else if (section && text === '}') section.isClosed = true;
    else if (section && !section.isClosed && text && text !== '{' && !text.startsWith('//')) {
      section.rows.push({
        key: text.slice(0, Math.max(0, equals)).trim(),
        value: text.slice(equals + 1).trim(),
        line: index + 1,
      });
    }
  }
  return sections;
}

/** The events of some types, each with its tick and its whole numbers. `shape` is their pattern after the `=`. */
function eventsOf({ rows }: ChartSection, types: RegExp, shape: RegExp, onMalformed: (row: Row) => void) {
  return rows.flatMap((row) => {
    if (row.key && !types.test(row.value)) return [];
    if (!/^\d{1,12}$/.test(row.key) || !shape.test(row.value)) {
      onMalformed(row);
      return [];
    }
    const [type, ...numbers] = row.value.toUpperCase().split(/\s+/);
    return { tick: Number(row.key), type, numbers: numbers.map(Number), line: row.line };
  });
}

function readChanges(track: ChartSection | undefined, resolution: number, warn: Warn): GridChange[] {
  if (!track)
    throw new TempoMapError('The chart has no [SyncTrack], which holds its tempos; save it again in its editor');
  if (!track.isClosed)
    throw new TempoMapError("[SyncTrack] has no '}'; the file is cut short, so copy it again", track.rows.at(-1)?.line);
  checkCount(track.rows.length, track.rows[0]?.line);
  const events = eventsOf(track, /^(B|TS)\b/i, /^(B\s+0*[1-9]\d{0,11}|TS\s+\d+(\s+\d+)?)$/i, ({ key, value, line }) => {
    const rule = "'tick = B thousandths of a BPM' or 'tick = TS count', in whole numbers";
    throw new TempoMapError(
      `an event of [SyncTrack] is ${rule}; got ${quote(key ? `${key} = ${value}` : value)}`,
      line,
    );
  });
  const changes = events.flatMap(({ tick, type, numbers: [value, power = 2], line }) =>
    type === 'B'
      ? { beat: tick / resolution, tempo: value / 1000 }
      : signatureAt(tick / resolution, value, 2 ** power, warn, line),
  );
  return changes.some(({ beat, tempo }) => !beat && tempo) ? changes : [{ beat: 0, tempo: 120 }, ...changes];
}

function readNotes(track: ChartSection, mode: string, positionOf: (tick: number) => number, warn: Warn) {
  const lanes = /^drums/i.test(mode) ? DRUMS : /^ghl/i.test(mode) ? SIX_FRETS : FIVE_FRETS;
  if (!track.isClosed) warn(`[${track.name}] has no '}'; the file may be cut short`, track.rows.at(-1)?.line);
  const passOver = ({ value, line }: Row): void =>
    warn(`passed over ${quote(value)}; a note is 'tick = N fret length'`, line);
  const notes = new Map<string, ChartNote>();
  for (const { tick, numbers } of eventsOf(track, /^N\b/i, /^N\s+\d+\s+\d{1,12}$/i, passOver)) {
    const lane = lanes.indexOf(numbers[0]);
    const end = lanes === DRUMS ? tick : tick + numbers[1];
    if (lane >= 0) checkNoteCount(notes.set(`${tick} ${lane}`, noteOf(positionOf(tick), lane, positionOf(end))).size);
  }
  return { notes: [...notes.values()], lanes: lanes.length };
}

export function readCloneHero(file: MapText): ChartFile {
  const sections = readSections(file);
  const settings = new Map(sections.get('song')?.rows.map((row) => [row.key.toLowerCase(), row]));
  const words = (name: string): string =>
    settings
      .get(name)
      ?.value.replace(/^"(.*)"$/, '$1')
      .trim() ?? '';
  const number = (name: string, usual: string, min: number, max: number): number =>
    parseNumber(name, words(name.toLowerCase()) || usual, settings.get(name.toLowerCase())?.line ?? 0, min, max);
  const resolution = number('Resolution', USUAL_RESOLUTION, 1, 1e6);
  const audio = [words('musicstream'), words('guitarstream')].find((name) => name && name !== 'None') ?? '';
  const song = { title: words('name'), artist: words('artist'), audio };
  const timing = (warn: Warn): ChartTiming => {
    if (!words('resolution')) warn(`[Song] has no Resolution; it was taken to be ${USUAL_RESOLUTION}`);
    // The offset is how far the audio has got when the chart starts.
    const firstBeat = 1000 * number('Offset', '0', -86_400, 86_400);
    return { firstBeat, changes: readChanges(sections.get('synctrack'), resolution, warn) };
  };
  const charts = [...sections.values()].flatMap((track): ChartEntry[] => {
    const [name, difficulty, mode] = TRACK.exec(track.name) ?? [];
    const notes: ChartEntry['notes'] = (own, warn) => {
      const positionOf = positionsOf(own);
      return readNotes(track, mode, (tick) => positionOf(tick / resolution), warn);
    };
    return name ? [{ info: { name, difficulty, mode }, song, timing, notes }] : [];
  });
  return { song, charts, timing };
}
