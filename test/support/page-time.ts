// Stands in for src/clock/alarm.ts, and for `performance.now()`, in a test that moves the page's time by hand.

const alarms = new Set();
export const pageTime = { now: 0 };
export const LOOSENESS = 3;

export function createAlarm(ring) {
  const alarm = { ring, due: Infinity };
  alarms.add(alarm);
  return {
    set(wait) {
      alarm.due = pageTime.now + wait;
    },
    dispose: () => alarms.delete(alarm),
  };
}

/** Rings the alarms that are due, oldest first as the real ones do, and says whether there were any. */
export function ringAlarms() {
  const due = [...alarms].filter((alarm) => alarm.due <= pageTime.now);
  for (const alarm of due) {
    alarm.due = Infinity;
    alarm.ring();
  }
  return due.length > 0;
}
