/** At most one wait in this many ms ends in a busy loop, which keeps the worker idle for four fifths of the time. */
const MIN_GAP = 10;
/** About how long (ms) the two messages, to the worker and back, are under way. A ring that is too soon is just set again. */
const ROUND_TRIP = 0.2;

/**
 * Returns a function that sets the one timer: `ring` is called after that many ms, or never for null.
 * For workers only. Timers count whole milliseconds and may run one late, so if `exact` it waits out the last stretch in a loop.
 */
export function preciseTimer(ring: () => void): (wait: number | null, exact?: boolean) => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let finished = -Infinity;
  return (wait, exact) => {
    clearTimeout(timer);
    if (wait === null) return;
    const due = performance.now() + wait - ROUND_TRIP;
    const finish = (): void => {
      finished = due;
      // Bounded, because a browser that resists fingerprinting moves its clock in long steps.
      for (let spins = 0; spins < 20_000 && performance.now() < due; spins++);
      ring();
    };
    if (wait < 2 * ROUND_TRIP) finish();
    else timer = exact && due > finished + MIN_GAP ? setTimeout(finish, wait - 1) : setTimeout(ring, Math.ceil(wait));
  };
}
