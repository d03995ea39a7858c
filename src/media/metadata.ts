import { CAUSES, LOAD_PATIENCE } from '../loading/attempts.js';
import { withDeadline } from '../loading/deadline.js';
import { causeOfFailure, isFinalError } from '../loading/element.js';
import { whenAborted } from '../loading/signals.js';

type Outcome = 'loaded' | 'failed' | 'silent';

function outcomeOf(element: HTMLMediaElement, signal: AbortSignal): Promise<Outcome> {
  return new Promise((resolve) => {
    if (element.error) return resolve('failed');
    if (element.readyState) return resolve('loaded');
    const options = { capture: true, signal };
    whenAborted(signal, () => resolve('silent'));
    element.addEventListener('loadedmetadata', () => resolve('loaded'), options);
    element.addEventListener('error', (event) => isFinalError(element, event) && resolve('failed'), options);
  });
}

/** Resolves once the element knows its duration, and otherwise rejects with the cause. */
export async function metadataOf(element: HTMLMediaElement, signal: AbortSignal): Promise<void> {
  const outcome = await withDeadline(signal, LOAD_PATIENCE, (until) => outcomeOf(element, until));
  signal.throwIfAborted();
  if (outcome === 'silent') throw new Error(CAUSES.silence);
  if (outcome === 'failed') throw new Error(await causeOfFailure(element, signal));
}
