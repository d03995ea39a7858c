/** Calls `release` when `signal` aborts, or at once if it has. */
export function whenAborted(signal: AbortSignal, release: () => void): void {
  if (signal.aborted) release();
  else signal.addEventListener('abort', release, { once: true });
}

/** A controller that also aborts with `parent`. Safari has `AbortSignal.any` only from 17.4. */
export function childOf(parent: AbortSignal | undefined): AbortController {
  const child = new AbortController();
  if (parent?.aborted) child.abort(parent.reason);
  parent?.addEventListener('abort', () => child.abort(parent.reason), { signal: child.signal });
  return child;
}

/** Something that is either on or off. `start` is called each time that it comes on, with a signal for when it goes off. */
export function toggle(start: (signal: AbortSignal) => void): (on: boolean) => void {
  let current: AbortController | undefined;
  return (on) => {
    if (!on) current?.abort();
    else if (!current || current.signal.aborted) {
      current = new AbortController();
      start(current.signal);
    }
  };
}
