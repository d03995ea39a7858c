import { nextTask } from '../../workers/next-task.js';

/** The thread is given back after this long. With the step that overruns it, that is well within a 16 ms frame. */
const SLICE_MS = 3;

/** Runs interruptible work to its end in short tasks, and calls `between` after each but the last. */
export async function runInSlices<T>(
  work: Generator<unknown, T>,
  signal: AbortSignal | undefined,
  between?: () => void,
): Promise<T> {
  while (true) {
    await nextTask();
    signal?.throwIfAborted();
    const until = performance.now() + SLICE_MS;
    do {
      const step = work.next();
      if (step.done) return step.value;
    } while (performance.now() < until);
    between?.();
  }
}
