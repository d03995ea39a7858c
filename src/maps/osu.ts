import { quote } from '../check/invalid.js';
import { BeatGrid } from '../time/beat-grid.js';
import type { GridChange } from '../time/grid-data.js';
import { checkCount, linesOf, type MapText, parseNumber, readNumber, TempoMapError } from './file.js';

/** An uninherited timing point: a bar starts at `position`. */
interface RedLine {
  readonly position: number;
  readonly beatLength: number;
  readonly meter: number;
  readonly line: number;
}

/** osu! plays files from before version 5 this many ms later than they say. */
const EARLY_VERSION_DELAY = 24;
/** The lengths of beat (ms) that a grid can hold. */
const [SHORTEST, LONGEST] = [6, 60_000];
/** A red line up to this share of a beat after a beat corrects that beat, and adds none. */
const CORRECTION = 1 / 16;

function fieldsOf(text: string): string[] {
  const fields = text.split(',').map((field) => field.trim());
  return fields.at(-1) === '' ? fields.slice(0, -1) : fields;
}

/** Undefined for an inherited point, which sets only slider speed and sounds. */
function readPoint(text: string, line: number): RedLine | undefined {
  const fields = fieldsOf(text);
  // Old versions stop after any field from the second on.
  const [time, length, meter = '4', sampleSet = '0', , , uninherited = readNumber(length ?? '') < 0 ? '0' : '1'] =
    fields;
  // A decimal comma moves the later fields along: in a short line, the meter into the place of the sample set, 0 to 3.
  const shifted = fields.length < 7 ? readNumber(sampleSet) > 3 : !['0', '1'].includes(uninherited);
  if (fields.length < 2 || fields.length > 8 || shifted) {
    const shape = 'time,beatLength,meter,sampleSet,sampleIndex,volume,uninherited,effects';
    throw new TempoMapError(`a timing point is ${shape}, with decimal points; got ${quote(text)}`, line);
  }
  if (uninherited === '0') return;
  const count = parseNumber('the meter', meter, line, 0, 1e6);
  if (count % 1) throw new TempoMapError(`the meter must be a whole number; got ${quote(meter)}`, line);
  return {
    position: parseNumber('the time', time, line, -1e8, 1e8),
    beatLength: parseNumber('the beat length of an uninherited point', length, line, SHORTEST, LONGEST),
    meter: count || 4,
    line,
  };
}

function readRedLines(file: MapText): { points: RedLine[]; delay: number } {
  const points: RedLine[] = [];
  let version: number | undefined;
  let section = '';
  let width = 0;
  const lines = linesOf(file);
  for (const [index, whole] of lines.entries()) {
    const text = whole.split('//', 1)[0].trim();
    const heading = /^\[([\w ]+)\]$/.exec(text);
    const declared = !section && /^osu file format v(\d+)/i.exec(text);
    if (heading) section = heading[1].trim().toLowerCase();
    else if (declared) version = Number(declared[1]);
    else if (text && section === 'timingpoints') {
      const point = readPoint(text, index + 1);
      if (index === lines.length - 1 && fieldsOf(text).length < width) {
        throw new TempoMapError('the file ends inside this timing point; it is cut short, so copy it again', index + 1);
      }
      width = fieldsOf(text).length;
      if (point) checkCount(points.push(point), point.line);
    }
  }
  if (version === undefined) throw new TempoMapError("an .osu file starts with 'osu file format v14' or the like", 1);
  return { points: points.sort((a, b) => a.position - b.position), delay: version < 5 ? EARLY_VERSION_DELAY : 0 };
}

/** The grid of an osu! .osu file. Each uninherited timing point starts a bar, so the beat before it may be short. */
export function gridFromOsu(file: MapText): BeatGrid {
  const { points, delay } = readRedLines(file);
  if (!points.length) throw new TempoMapError('[TimingPoints] has no uninherited point; time the map in the editor');
  const changes: GridChange[] = [];
  let beat = 0;
  for (const [i, { position, beatLength, meter, line }] of points.entries()) {
    const next = points[i + 1];
    const length = next ? next.position - position : Infinity;
    if (!length && next.beatLength === beatLength && next.meter === meter) continue;
    if (length < SHORTEST) {
      throw new TempoMapError(`this point is within ${SHORTEST} ms of that on line ${line}; remove one`, next.line);
    }
    changes.push({ beat, tempo: 60_000 / beatLength, signature: `${meter}/4` });
    if (!next) break;
    const count = Math.max(1, Math.ceil((length - Math.max(SHORTEST, beatLength * CORRECTION)) / beatLength));
    const last = length - (count - 1) * beatLength;
    if (last > LONGEST) throw new TempoMapError(`the beat before this point lasts over ${LONGEST} ms`, next.line);
    beat += count;
    if (Math.abs(last - beatLength) > 1e-6) changes.push({ beat: beat - 1, tempo: 60_000 / Math.max(last, SHORTEST) });
  }
  return BeatGrid.fromChanges(changes, { firstBeat: points[0].position + delay });
}
