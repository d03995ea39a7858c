import { quote } from '../check/invalid.js';
import { withDeadline } from '../loading/deadline.js';
import { ANSWER_PATIENCE, ask, causeOfFailure, hasMedia, isRemote, urlsOf } from '../loading/element.js';
import { whenAborted } from '../loading/signals.js';

const remoteUrlsOf = (element: HTMLMediaElement): string[] => urlsOf(element).filter(isRemote);
const isForeign = (url: string): boolean => new URL(url).origin !== origin;

/** Setting `crossOrigin` does not reload what is there. Chromium gives that away by refusing a capture. */
function wasLoadedWithoutCors(element: HTMLMediaElement & { captureStream?(): MediaStream }): boolean {
  try {
    for (const track of element.captureStream?.().getTracks() ?? []) track.stop();
    return false;
  } catch (error) {
    return (error as Error).name === 'SecurityError';
  }
}

/** Throws if Web Audio would get only silence from the element, because its media is foreign and came without CORS. */
export async function checkOrigin(element: HTMLMediaElement, signal: AbortSignal): Promise<void> {
  for (const url of remoteUrlsOf(element)) {
    // A URL of this origin may redirect to another, which makes the answer opaque.
    const hidden =
      element.crossOrigin === null
        ? isForeign(url) || (await ask(url, { mode: 'no-cors' }, signal))?.type === 'opaque'
        : isForeign(url) && element.readyState > 0 && wasLoadedWithoutCors(element);
    if (!hidden) continue;
    throw new Error(
      `Cannot listen to ${quote(url)}: it is cross-origin media loaded without CORS, which Web Audio silences. ` +
        'Set crossorigin="anonymous" on the element before its src, and have the server send Access-Control-Allow-Origin',
    );
  }
}

/** The error for an element that has failed. */
export async function failureOf(element: HTMLMediaElement, signal: AbortSignal): Promise<Error> {
  const [url] = remoteUrlsOf(element);
  const why = await causeOfFailure(element, signal);
  return new Error(`Cannot listen to ${url ? quote(url) : 'the element'}: ${why}`, { cause: element.error });
}

/** Lets a load that is under way get far enough to fail, and then throws unless the element can be listened to. */
export async function checkElement(element: HTMLMediaElement, signal: AbortSignal): Promise<void> {
  if (!hasMedia(element)) return;
  await checkOrigin(element, signal);
  const loading = element.networkState !== element.NETWORK_IDLE && !element.readyState && !element.error;
  const progress = (until: AbortSignal): Promise<unknown> =>
    new Promise<unknown>((resolve) => {
      whenAborted(until, () => resolve(undefined));
      for (const type of ['loadedmetadata', 'suspend', 'error'])
        element.addEventListener(type, resolve, { signal: until });
    });
  if (loading && remoteUrlsOf(element).length) await withDeadline(signal, ANSWER_PATIENCE, progress);
  if (element.error) throw await failureOf(element, signal);
}
