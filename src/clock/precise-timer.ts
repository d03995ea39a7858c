/** Shorter waits (ms) are rounded up instead of finished by hand, which caps the busy share at about a tenth. */
const MIN_PRECISE_WAIT = 10;

/**
 * Returns a function that sets the one timer: `ring` is called after that many ms, or never for null.
 * For workers only. Timers count whole milliseconds and may run one late, so if `exact` it waits out the last stretch in a loop.
 */
export function preciseTimer(ring: () => void): (wait: number | null, exact?: boolean) => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return (wait, exact) => {
    clearTimeout(timer);
    if (wait === null) return;
    const due = performance.now() + wait;
    const finish = (): void => {
      // Bounded, because a browser that resists fingerprinting moves its clock in long steps.
      for (let spins = 0; spins < 20_000 && performance.now() < due; spins++);
      ring();
    };
    timer =
      !exact || wait < MIN_PRECISE_WAIT ? setTimeout(ring, Math.ceil(wait)) : setTimeout(finish, Math.floor(wait) - 1);
  };
}
