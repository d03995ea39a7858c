import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { parseTime, type Time } from '../time/notation.js';
import type { Cue, Tick } from './cue.js';

/** Something that happens at a place in the song. It may have any other fields. */
export interface Timed {
  readonly at: Time;
}

/** Options of `schedule`. */
export interface ScheduleOptions {
  /**
   * Calls back this many real ms before each item will be heard, up to 60,000. An item that is nearer than that after a
   * start or a jump is called for at once, with `tick.late` set. A pause or a new rate does not call it again, and
   * updates `tick.audioTime`. `tick.signal` aborts if a seek, a stop or a loop takes the item away.
   */
  lead?: number;
}

/** The cue that calls `run` with each of `items`. The list is copied, so the caller may go on using it. */
export function listCue(
  items: Time | readonly Timed[],
  run: (item: never, tick: Tick) => void,
  options: ScheduleOptions,
): Cue {
  checkKeys('schedule()', options, ['lead']);
  if (typeof run !== 'function') throw invalid("schedule()'s callback", 'a function', run);
  const lead = checkNumber('lead', options.lead ?? 0, 0, 60_000) / 1000;
  const isList = Array.isArray(items);
  const list: unknown[] = isList ? [...items] : [items];
  const places = list.map((item, i) =>
    isList ? parseTime(`items[${i}].at`, (item as Timed)?.at) : parseTime('items, unless a list of { at },', item),
  );
  const call = (tick: Tick): void => run(list[tick.index] as never, tick);
  const onBeat: Cue['onBeat'] = (_sound, _now, _startTime, _settings, tick) => call(tick);
  return { places, lead, catchUp: true, ...(lead ? { onSchedule: call } : { onBeat }) };
}
