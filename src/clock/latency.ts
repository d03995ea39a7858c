import { onFirstUse } from '../loading/first-use.js';

/** What is read of an AudioContext. */
export type OutputContext = Pick<AudioContext, 'currentTime' | 'state'> &
  Partial<Pick<AudioContext, 'baseLatency' | 'outputLatency' | 'getOutputTimestamp'>>;

const firstLatency = onFirstUse(() => import('./first-latency.js'));

/**
 * Whether `outputLatency` and `getOutputTimestamp()` may be read. If not, they soon may, once the context runs.
 * Only Firefox on Linux has to wait: see first-latency.ts.
 */
export function canReadLatency(context: OutputContext): boolean {
  if (!/X11.*Firefox/.test(globalThis.navigator?.userAgent)) return true;
  return !!firstLatency()?.isReadable(context);
}
