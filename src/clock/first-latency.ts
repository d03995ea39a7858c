// Firefox on Linux asks its sound server for the output latency until it has an answer, which it then keeps. If the
// server calls for audio during that request, each waits for the other and the tab hangs for good. So there the
// question is first put just after a buffer has been rendered, when the next call is furthest off.
import { nextTask } from '../workers/next-task.js';
import type { OutputContext } from './latency.js';

/** A buffer that was rendered at most this long (ms) ago has only just been. The next follows after 10 ms or more. */
const FRESH = 2;
/** How long (ms) one attempt watches for such a moment. */
const WATCH = 100;
/** The wait (ms) before another attempt. */
const RETRY = 1000;

const readable = new WeakSet<OutputContext>();
const attemptedAt = new WeakMap<OutputContext, number>();

/** Reads the latency for the first time, if a safe moment comes. Resolves to whether it is known now. */
async function readSafely(context: OutputContext): Promise<boolean> {
  const start = performance.now();
  for (let before = start; before < start + WATCH; before = performance.now()) {
    const { currentTime } = context;
    await nextTask();
    const fresh = context.currentTime > currentTime && performance.now() - before <= FRESH;
    if (fresh && context.outputLatency) return true;
  }
  return false;
}

/** Whether a context's latency has been read once, which makes it safe. If not, an attempt is made now and then. */
export function isReadable(context: OutputContext): boolean {
  if (readable.has(context)) return true;
  if (context.state === 'running' && performance.now() - (attemptedAt.get(context) ?? -Infinity) > RETRY) {
    attemptedAt.set(context, performance.now());
    readSafely(context).then((isKnown) => isKnown && readable.add(context));
  }
  return false;
}
