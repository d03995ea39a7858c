import { soon } from '../events/emitter.js';
import type { AudioSync } from './audio-sync.js';

/**
 * Listens for events that come of later calls, and returns the function that stops it. A sync announces a seek or a stop
 * just after the call, so a listener that is added at once would also hear of one that was made before it.
 */
export function onLater(
  sync: AudioSync,
  events: readonly ('pause' | 'seek' | 'stop' | 'end')[],
  listener: () => void,
): () => void {
  let cancels: (() => void)[] | undefined;
  soon(() => {
    cancels ??= events.map((event) => sync.on(event, listener));
  });
  return () => {
    cancels ??= [];
    for (const cancel of cancels) cancel();
  };
}
