// Firefox on Linux asks its sound server for the output latency until it has an answer, which it then keeps. If the
// server calls for audio during that request, each waits for the other and the tab hangs for good. So there the
// question is first put just after a buffer has been rendered, when the next call is furthest off.
import { nextTask } from '../workers/next-task.js';

/** A buffer that was rendered at most this long (ms) ago has only just been. The next follows after 10 ms or more. */
const FRESH = 2;
/** How long (ms) one attempt watches for such a moment. */
const WATCH = 100;

/** Reads the latency for the first time, if a safe moment comes. Resolves to whether it is known now. */
export async function readSafely(context: { currentTime: number; outputLatency?: number }): Promise<boolean> {
  const start = performance.now();
  for (let before = start; before < start + WATCH; before = performance.now()) {
    const { currentTime } = context;
    await nextTask();
    const fresh = context.currentTime > currentTime && performance.now() - before <= FRESH;
    if (fresh && context.outputLatency) return true;
  }
  return false;
}
