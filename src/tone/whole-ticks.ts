import type { Transport } from './tone-internals.js';

/** Far more than rounding takes from a tick, and far less than a sample. */
const NUDGE = 1e-7;

/**
 * Tone turns an event's tick into seconds and back, and floors it. At a tempo such as 122.5 that files some events
 * under the tick before, so that a loop loses its first note and gains the one at its end. This keeps them on their
 * own ticks, and returns the function that undoes it.
 */
export function keepTicksWhole(transport: Transport): () => void {
  const methods = ['schedule', 'scheduleOnce'] as const;
  for (const method of methods) {
    const schedule = transport[method].bind(transport);
    transport[method] = (callback, time) =>
      schedule(callback, ((transport.toTicks(time) + NUDGE) * 60) / transport.PPQ / transport.bpm.value);
  }
  return () => {
    for (const method of methods) Reflect.deleteProperty(transport, method);
  };
}
