// How long a scheduler sleeps. It wakes for two kinds of work: to make a call, which must be on time, and to prepare
// ticks, which may be a little late.
import { LOOSENESS } from '../clock/alarm.js';

/** The wait (ms) between looks at a clock that has not settled. */
const UNSETTLED_WAIT = 12;
/** The longest wait (ms) while anything is still to come. */
const MAX_WAIT = 1000;

/**
 * The ms to sleep, given the ms until each kind of work, which is Infinity if there is none. `isUnsure` says that a call
 * is waiting on a clock that may yet be corrected.
 */
export function timeToSleep(toCall: number, toPrepare: number, isUnsure: boolean): number {
  let wait = Math.min(toCall, toPrepare);
  if (wait < Infinity) wait = Math.min(wait, isUnsure ? UNSETTLED_WAIT : MAX_WAIT);
  // Waking just before a call is due could make that call late, so the two are done together.
  return toCall < wait + LOOSENESS ? toCall : wait;
}
