import { firstThatLoads } from '../loading/attempts.js';
import { ask, hasMedia, isRemote, playsStream, urlsOf } from '../loading/element.js';
import { childOf, whenAborted } from '../loading/signals.js';
import { metadataOf } from './metadata.js';

/** Resolves once `holds()` is true, which is asked again at each of the events. It rejects if `signal` aborts first. */
export async function until(
  target: EventTarget,
  types: string[],
  holds: () => boolean,
  signal: AbortSignal,
): Promise<void> {
  const waiting = childOf(signal);
  const check = (): void => {
    if (holds()) waiting.abort();
  };
  for (const type of types) target.addEventListener(type, check, { signal: waiting.signal });
  check();
  await new Promise<void>((resolve) => whenAborted(waiting.signal, resolve));
  signal.throwIfAborted();
}

/** Whether a URL has an end. A recorder writes files that do not say how long they last, just as a broadcast does not. */
async function hasEnd(url: string, element: HTMLMediaElement, signal: AbortSignal): Promise<boolean> {
  if (/\.(m3u8|mpd)($|[?#])/i.test(url)) return false;
  const credentials = element.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
  const response = await ask(url, { credentials }, signal);
  return !!response && (!isRemote(url) || response.headers.has('Content-Length'));
}

/**
 * Finds out what an element plays: the URL of a file, or null for a stream that has none. It waits for the element to be
 * given something, and rejects with the cause if that does not load. `onWaiting` is called if the element has been told
 * not to load, and nothing can be known until it is played.
 */
export async function survey(
  element: HTMLMediaElement,
  signal: AbortSignal,
  onWaiting: () => void,
): Promise<string | null> {
  const isTried = (): boolean => element.networkState !== element.NETWORK_EMPTY;
  await until(element, ['loadstart'], () => hasMedia(element) && isTried(), signal);
  if (element.srcObject) return null;
  const [given] = urlsOf(element);
  // What feeds a MediaSource may take any time to start.
  if (given.startsWith('blob:') && !(await hasEnd(given, element, signal))) return null;
  if (element.preload === 'none' && !element.readyState && !element.error) {
    if (await hasEnd(given, element, signal)) return given;
    onWaiting();
    await until(element, ['loadedmetadata', 'error'], () => !!(element.readyState || element.error), signal);
  }
  await firstThatLoads([given], signal, () => metadataOf(element, signal));
  // By now it has chosen among its <source> children.
  const [url] = urlsOf(element);
  return (await playsStream(element, signal)) && !(await hasEnd(url, element, signal)) ? null : url;
}
