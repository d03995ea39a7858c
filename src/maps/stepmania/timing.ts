import type { GridChange } from '../../time/grid-data.js';
import { TempoMapError } from '../file.js';
import { type ChartTiming, JUST_BEFORE, signatureAt } from '../timing.js';
import type { Warn } from '../warnings.js';
import { type Entry, entriesOf, leadingNumber, onRow, onRows, textIn } from './entries.js';
import { withoutNegatives } from './negatives.js';
import type { Tags } from './simfile.js';

/** The first version of .ssc in which a chart's own timing counts, and a warp is written by its length and not its end. */
export const SPLIT_TIMING = 0.7;

/** How a simfile is to be read. */
export interface Dialect {
  readonly isSsc: boolean;
  readonly version: number;
}

export interface SimfileTiming extends ChartTiming {
  /** The beat from which no note is played. */
  readonly end: number;
}

/** The entries of a tag that StepMania uses. Only an .sm may have tempos and stops that are negative, or before beat 0. */
function usable(tags: Tags, name: string, shape: string, allowsNegatives: boolean, warn: Warn): Entry[] {
  return entriesOf(tags.get(name), shape, warn).filter(({ beat, value, line }) => {
    const isUsed = allowsNegatives ? value !== 0 : beat >= 0 && value > 0;
    // Editors write stops and warps of no length, which mean what they say.
    if (!isUsed && (value || name === 'BPMS'))
      warn(`passed over ${beat}=${value} in #${name}, as StepMania does`, line);
    return isUsed;
  });
}

/** The tempos from beat 0 on. The one in force there is the last up to it, or else the first after it. */
function fromBeatZero(tempos: readonly Entry[]): Entry[] {
  const opening = Math.max(1, tempos.filter(({ beat }) => beat <= 0).length) - 1;
  return tempos.slice(opening).map((entry, i) => (i ? entry : { ...entry, beat: 0 }));
}

export function readTiming(tags: Tags, { isSsc, version }: Dialect, warn: Warn): SimfileTiming {
  const written = fromBeatZero(usable(tags, 'BPMS', 'beat=tempo', !isSsc, warn));
  const allStops = usable(tags, 'STOPS', 'beat=seconds', !isSsc, warn);
  const { tempos, stops, warps, endless } = withoutNegatives(
    written,
    allStops.filter(({ beat }) => beat >= 0),
  );
  if (!tempos.length) {
    throw new TempoMapError('#BPMS gives no tempo; check that this is a .sm or .ssc file', tags.get('BPMS')?.line);
  }
  if (endless) warn(`no time passes from beat ${endless.beat} on, so the chart ends there`, endless.line);
  const offset = tags.get('OFFSET');
  // The offset is where the music starts as seen from beat 0, so its sign is the other way round. Taking it from 0 avoids -0.
  let firstBeat = 0 - 1000 * leadingNumber('#OFFSET', textIn(offset).trim() || '0', offset?.line ?? 0, warn);
  for (const { beat, value } of allStops) if (beat < 0) firstBeat += 1000 * value;

  const changes: GridChange[] = onRows(fromBeatZero(tempos)).map(({ beat, value }) => ({ beat, tempo: value }));
  for (const { beat, value } of onRows(stops)) changes.push({ beat, stop: 1000 * value });
  for (const { beat, value } of onRows(usable(tags, 'DELAYS', 'beat=seconds', false, warn))) {
    if (beat) changes.push({ beat: beat - JUST_BEFORE, stop: 1000 * value });
    else firstBeat += 1000 * value;
  }
  for (const { beat, value } of warps) changes.push({ beat: onRow(beat), skip: onRow(value) });
  for (const { beat, value } of onRows(usable(tags, 'WARPS', 'beat=length', false, warn))) {
    changes.push({ beat, skip: onRow(version < SPLIT_TIMING && value > beat ? value - beat : value) });
  }
  const signatures = onRows(usable(tags, 'TIMESIGNATURES', 'beat=count=note', false, warn));
  for (const { beat, value, second = 0, line } of signatures) {
    changes.push(...signatureAt(beat, value, second, warn, line));
  }
  return { firstBeat, changes, end: endless ? onRow(endless.beat) : Infinity };
}
