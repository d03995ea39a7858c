import source from '../../workers/clock.ts?source';
import { handshake } from '../workers/handshake.js';

/** HackTimer counts its ids from 1, as the browser does. Adding this keeps the two kinds apart. */
const ID_OFFSET = 2 ** 30;

let installing: Promise<boolean> | undefined;

/** HackTimer can only make its worker from a blob, and if that is refused, every later timer of the page is dead. */
async function blobWorkersRun(): Promise<boolean> {
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  try {
    (await handshake(url)).terminate();
    return true;
  } catch {
    return false;
  } finally {
    URL.revokeObjectURL(url);
  }
}

async function install(): Promise<boolean> {
  if (typeof window === 'undefined') return false;
  if (!(await blobWorkersRun())) {
    console.warn('HackTimer was not installed, because blob workers do not run here; allow worker-src blob:');
    return false;
  }
  const native = timers();
  await import('hacktimer/HackTimer.silent.min.js');
  const hacked = timers();
  if (hacked.setTimeout === native.setTimeout) return false;
  // The browser lets clearTimeout clear an interval and the reverse, but HackTimer does not. So the ids that are given out
  // tell the kind: HackTimer's own id is doubled, and 1 is added for an interval.
  const clear = (id?: number): void => {
    const own = Number(id) - ID_OFFSET;
    const clearHacked = own % 2 ? hacked.clearInterval : hacked.clearTimeout;
    if (own > 0) clearHacked(Math.floor(own / 2));
    else native.clearTimeout.call(window, id);
  };
  Object.assign(window, {
    setTimeout: (...args: Parameters<Window['setTimeout']>) => ID_OFFSET + 2 * hacked.setTimeout(...args),
    setInterval: (...args: Parameters<Window['setInterval']>) => ID_OFFSET + 2 * hacked.setInterval(...args) + 1,
    clearTimeout: clear,
    clearInterval: clear,
  });
  return true;
}

function timers(): Pick<Window, 'setTimeout' | 'setInterval' | 'clearTimeout' | 'clearInterval'> {
  const { setTimeout, setInterval, clearTimeout, clearInterval } = window;
  return { setTimeout, setInterval, clearTimeout, clearInterval };
}

/**
 * Moves the page's `setTimeout` and `setInterval`, Howler's included, to a worker, so that they keep their pace in a
 * hidden tab. Beats do not need this. It cannot be undone; timers that were set before can still be cleared.
 *
 * @returns False, leaving the timers as they were, where the worker cannot run.
 * @example
 * const installed = await installHackTimer();
 */
export function installHackTimer(): Promise<boolean> {
  installing ??= install();
  return installing;
}
