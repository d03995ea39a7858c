// This is kept apart from latency.ts, so that a page which only plays decoded songs does not fetch it.
import { canReadLatency, type OutputContext } from './latency.js';

/** A context's output latency in seconds, or 0 while it is not known. */
export function outputLatencyOf(context: OutputContext): number {
  return (canReadLatency(context) && context.outputLatency) || 0;
}
