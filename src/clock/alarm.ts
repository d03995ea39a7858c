import source from '../../workers/clock.ts?source';
import { configuration } from '../configure/configure.js';
import { startWorker } from '../workers/start-worker.js';

/** Calls its owner back once per `set`, on time even in a hidden tab. */
export interface Alarm {
  /** Rings after `wait` ms, or never for Infinity, in place of any earlier setting. Being `exact` costs a millisecond of CPU. */
  set(wait: number, exact?: boolean): void;
  /** Rings before time moves on. Only a manual clock's alarm has this, since nothing may be delivered until it is advanced. */
  soon?(): void;
  dispose(): void;
}

/** An alarm that is not exact may ring this late (ms), so it gives way to an exact one that is close behind it. */
export const LOOSENESS = 3;

/** When an alarm is due on the `performance.now()` scale, and whether exactly then. */
type Setting = [due: number, exact?: boolean];

/** The setting of every live alarm, by its callback. */
const alarms = new Map<() => void, Setting>();
let starting: Promise<void> | undefined;
let worker: Worker | undefined;
/** The page's own timer is used until the worker has started, and for good if it never does. */
let pageTimer: ReturnType<typeof setTimeout> | undefined;
let armedFor = Infinity;

/** Sets the one real timer for the alarm that must ring first. */
function arm(): void {
  const latestFor = ([due, exact]: Setting): number => due + (exact ? 0 : LOOSENESS);
  let next: Setting = [Infinity];
  for (const alarm of alarms.values()) if (latestFor(alarm) < latestFor(next)) next = alarm;
  const [due, exact] = next;
  if (due === armedFor) return;
  armedFor = due;
  const wait = due < Infinity ? Math.max(0, due - performance.now()) : null;
  clearTimeout(pageTimer);
  if (worker) worker.postMessage([wait, exact]);
  else if (wait !== null) pageTimer = setTimeout(ringDue, Math.ceil(wait));
}

function ringDue(): void {
  // Owners check the time for themselves, so a hair early is harmless, and it saves a second round trip.
  const now = performance.now() + 0.2;
  armedFor = Infinity;
  for (const [ring, [due]] of alarms) {
    if (due > now) continue;
    alarms.set(ring, [Infinity]);
    ring();
  }
  arm();
}

function start(): void {
  const attempt = startWorker('clock', source).then(
    (started) => {
      if (starting !== attempt) return started.terminate();
      worker = started;
      worker.onmessage = ringDue;
      ringDue();
    },
    (error: Error) => console.warn(`${error.message}. Until then a hidden tab slows the beats`),
  );
  starting = attempt;
}

/** All alarms share one worker, which lives as long as any of them and sleeps unless one is set. */
export function createAlarm(callback: () => void): Alarm {
  if (configuration.clock) return configuration.clock.createAlarm(callback);
  // A function of its own, so that two alarms with one callback have two keys.
  const ring = (): void => callback();
  alarms.set(ring, [Infinity]);
  if (!starting) start();
  return {
    set(wait, exact) {
      if (!alarms.has(ring)) return;
      alarms.set(ring, [performance.now() + wait, exact]);
      arm();
    },
    dispose() {
      alarms.delete(ring);
      arm();
      if (alarms.size) return;
      worker?.terminate();
      worker = starting = undefined;
    },
  };
}
