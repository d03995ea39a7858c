import type { Unit } from 'tone';
import type { Transport } from './tone-internals.js';

/** Far more than rounding takes from a tick, and far less than a sample. */
const NUDGE = 1e-7;

/**
 * Tone turns an event's tick into seconds and back, and floors it. At a tempo such as 122.5 that files some events
 * under the tick before, so that a loop loses its first note and gains the one at its end. This keeps them on their
 * own ticks, and returns the function that undoes it.
 */
export function keepTicksWhole(transport: Transport): () => void {
  const { schedule, scheduleOnce, scheduleRepeat } = transport;
  const nudged = (time: unknown): number =>
    ((transport.toTicks(time as Unit.Time) + NUDGE) * 60) / transport.PPQ / transport.bpm.value;
  transport.schedule = (callback, time) => schedule.call(transport, callback, nudged(time));
  transport.scheduleOnce = (callback, time) => scheduleOnce.call(transport, callback, nudged(time));
  transport.scheduleRepeat = (callback, interval, start, duration) =>
    scheduleRepeat.call(transport, callback, interval, nudged(start), duration);
  return () => void Object.assign(transport, { schedule, scheduleOnce, scheduleRepeat });
}
