// Firefox on Linux asks its sound server for the output latency until it has an answer, which it then keeps. If the
// server calls for audio during that request, each waits for the other and the tab hangs for good. So there the
// question is first put just after a buffer has been rendered, when the next call is furthest off.
import { nextTask } from '../workers/next-task.js';

/** What is read of an AudioContext. */
export type OutputContext = Pick<AudioContext, 'currentTime' | 'state'> &
  Partial<Pick<AudioContext, 'baseLatency' | 'outputLatency' | 'getOutputTimestamp'>>;

/** A buffer that was rendered at most this long (ms) ago has only just been. The next follows after 10 ms or more. */
const FRESH = 2;
/** How long (ms) one attempt watches for such a moment, and the wait before another. */
const [WATCH, RETRY] = [100, 1000];

const readable = new WeakSet<OutputContext>();
const attemptedAt = new WeakMap<OutputContext, number>();

async function attempt(context: OutputContext): Promise<void> {
  const start = performance.now();
  attemptedAt.set(context, start);
  for (let before = start; before < start + WATCH && !readable.has(context); before = performance.now()) {
    const { currentTime } = context;
    await nextTask();
    const fresh = context.currentTime > currentTime && performance.now() - before <= FRESH;
    if (fresh && context.outputLatency) readable.add(context);
  }
}

/** Whether `outputLatency` and `getOutputTimestamp()` may be read. If not, they soon may, once the context runs. */
export function canReadLatency(context: OutputContext): boolean {
  if (!readable.has(context) && !/X11.*Firefox/.test(globalThis.navigator?.userAgent)) readable.add(context);
  if (readable.has(context)) return true;
  if (context.state === 'running' && performance.now() - (attemptedAt.get(context) ?? -Infinity) > RETRY)
    attempt(context);
  return false;
}

/** In seconds, or 0 while it is not known. */
export function outputLatencyOf(context: OutputContext): number {
  return (canReadLatency(context) && context.outputLatency) || 0;
}
