/** What is read of an AudioContext. */
export type OutputContext = Pick<AudioContext, 'currentTime' | 'state'> &
  Partial<Pick<AudioContext, 'baseLatency' | 'outputLatency' | 'getOutputTimestamp'>>;

/** The wait (ms) before another attempt at a first reading. */
const RETRY = 1000;

const readable = new WeakSet<OutputContext>();
const attemptedAt = new WeakMap<OutputContext, number>();

/**
 * Whether `outputLatency` and `getOutputTimestamp()` may be read. If not, they soon may, once the context runs.
 * Only Firefox on Linux has to wait: see first-latency.ts.
 */
export function canReadLatency(context: OutputContext): boolean {
  if (!readable.has(context) && !/X11.*Firefox/.test(globalThis.navigator?.userAgent)) readable.add(context);
  if (readable.has(context)) return true;
  if (context.state === 'running' && performance.now() - (attemptedAt.get(context) ?? -Infinity) > RETRY) {
    attemptedAt.set(context, performance.now());
    import('./first-latency.js').then(async ({ readSafely }) => (await readSafely(context)) && readable.add(context));
  }
  return false;
}

/** In seconds, or 0 while it is not known. */
export function outputLatencyOf(context: OutputContext): number {
  return (canReadLatency(context) && context.outputLatency) || 0;
}
