import { quote } from '../../check/invalid.js';
import type { GridChange } from '../../time/grid-data.js';
import { checkCount, readNumber, TempoMapError } from '../file.js';
import { type ChartTiming, JUST_BEFORE } from '../timing.js';
import type { Warn } from '../warnings.js';
import { type Beatmap, fieldsOf, type Row } from './beatmap.js';

/** A timing point. Every one sets the speed of sliders. An uninherited one, a red line, also starts a bar. */
export interface TimingPoint {
  readonly position: number;
  readonly speed: number;
  readonly isRed: boolean;
  readonly beatLength: number;
  readonly meter: number;
  readonly line: number;
}

export interface OsuTiming extends ChartTiming {
  /** The red lines, and the points that are in force for the speed. Each is in order, with one for a position. */
  readonly redLines: readonly TimingPoint[];
  readonly speeds: readonly TimingPoint[];
}

/** osu! holds the length of a beat (ms) and the speed of sliders within these. */
const [SHORTEST, LONGEST] = [6, 60_000];
const [SLOWEST, FASTEST] = [0.1, 10];
/** A red line up to this share of a beat after a beat, or up to `SHORTEST`, corrects that beat and adds none. */
const CORRECTION = 1 / 16;
/** A red line this near (ms) to a beat is on it: the length of a beat is written with few digits. */
const ON_BEAT = 0.01;
/** osu! passes over a line with a time beyond this. */
export const LATEST = 2 ** 31;

export const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

function readPoint({ text, line }: Row, delay: number, warn: Warn): TimingPoint[] {
  const fields = fieldsOf(text);
  const [time, length, meter, sampleSet] = [0, 1, 2, 3].map((i) => readNumber(fields[i] ?? (i < 2 ? '' : '0')));
  // Old versions stop after any field from the second on.
  const uninherited = fields[6] ?? (length < 0 ? '0' : '1');
  // A decimal comma moves the later fields along: in a short line, the meter into the place of the sample set, 0 to 3.
  if (fields.length > 8 || (fields.length < 7 ? sampleSet > 3 : !['0', '1'].includes(uninherited))) {
    const shape = 'time,beatLength,meter,sampleSet,sampleIndex,volume,uninherited,effects';
    throw new TempoMapError(`a timing point is ${shape}, with decimal points; got ${quote(text)}`, line);
  }
  const isRed = uninherited === '1';
  const isMeter = Number.isInteger(meter) && meter >= 0 && meter < LATEST;
  if (!(Math.abs(time) < LATEST) || (isRed && (Number.isNaN(length) || !isMeter))) {
    warn(`passed over the timing point ${quote(text)}, as osu! does`, line);
    return [];
  }
  const speed = length < 0 ? clamp(-100 / length, SLOWEST, FASTEST) : 1;
  return [
    { position: time + delay, speed, isRed, beatLength: clamp(length, SHORTEST, LONGEST), meter: meter || 4, line },
  ];
}

function readPoints({ timingPoints: rows, delay }: Beatmap, warn: Warn): TimingPoint[] {
  checkCount(rows.length, rows[0]?.line);
  const [before, last] = [rows.at(-2), rows.at(-1)];
  if (before && last?.isLast && fieldsOf(last.text).length < fieldsOf(before.text).length) {
    throw new TempoMapError('the file ends inside this timing point; it is cut short, so copy it again', last.line);
  }
  return rows.flatMap((row) => readPoint(row, delay, warn)).sort((a, b) => a.position - b.position);
}

/**
 * Counts the beats between red lines. If a red line comes before a beat is over, the rest of that beat is skipped. If it
 * comes just after a beat, that beat is held back to meet it.
 */
function changesThrough(redLines: readonly TimingPoint[]): GridChange[] {
  const changes: GridChange[] = [];
  let beat = 0;
  for (const [i, { position, beatLength, meter }] of redLines.entries()) {
    changes.push({ beat, tempo: 60_000 / beatLength, signature: `${meter}/4` });
    if (i + 1 === redLines.length) break;
    const length = redLines[i + 1].position - position;
    const count = Math.max(1, Math.ceil((length - Math.max(SHORTEST, beatLength * CORRECTION)) / beatLength));
    const spare = length - count * beatLength;
    beat += count;
    if (spare < -ON_BEAT) changes.push({ beat: beat + spare / beatLength, skip: -spare / beatLength });
    else if (Math.abs(spare) > 1e-6 && spare < ON_BEAT)
      changes.push({ beat: beat - 1, tempo: 60_000 / (beatLength + spare) });
    else if (spare >= ON_BEAT) changes.push({ beat: beat - JUST_BEFORE, stop: spare });
  }
  return changes;
}

export function readTiming(beatmap: Beatmap, warn: Warn): OsuTiming {
  if (beatmap.version === undefined) warn("an .osu file starts with 'osu file format v14'; it was read as that", 1);
  const redLines: TimingPoint[] = [];
  const speeds = new Map<number, TimingPoint>();
  // Of the points at one time, osu! takes the first red line, and for the speed the last of the others.
  for (const point of readPoints(beatmap, warn)) {
    if (!point.isRed || !speeds.has(point.position)) speeds.set(point.position, point);
    if (!point.isRed) continue;
    const last = redLines.at(-1);
    if (last?.position !== point.position) redLines.push(point);
    else if (last.beatLength !== point.beatLength || last.meter !== point.meter) {
      warn(`passed over this point, which is at the same time as that on line ${last.line}`, point.line);
    }
  }
  if (!redLines.length) throw new TempoMapError('[TimingPoints] has no uninherited point; time the map in the editor');
  return { firstBeat: redLines[0].position, changes: changesThrough(redLines), redLines, speeds: [...speeds.values()] };
}
