import { quote } from '../check/invalid.js';
import { CAUSES } from '../source/loading.js';

/** In ms. A check that the server or the element has not settled by then is passed. */
const PATIENCE = 4000;

/** Players unload an element with `src = ''`, after which it reports an error and the page's own URL. */
export function hasMedia(element: HTMLMediaElement): boolean {
  return !!(element.srcObject ?? element.getAttribute('src') ?? element.querySelector('source'));
}

/** `currentSrc` lags a new `src`, and is empty until one of the `<source>` children has been chosen. */
function urlsOf(element: HTMLMediaElement): string[] {
  const chosen = element.src || element.currentSrc;
  const urls = chosen ? [chosen] : Array.from(element.querySelectorAll('source'), ({ src }) => src);
  return urls.filter((url) => /^(https?|file):/.test(url));
}

const isForeign = (url: string): boolean => new URL(url).origin !== origin;

/** The server's answer without its body, which for a stream never ends. Nothing if the request fails. */
async function ask(url: string, mode: RequestMode, signal: AbortSignal): Promise<Response | undefined> {
  try {
    const response = await fetch(url, { mode, signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE)]) });
    await response.body?.cancel();
    return response;
  } catch {
    return undefined;
  }
}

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
  for (const url of urlsOf(element)) {
    // A URL of this origin may redirect to another, which makes the answer opaque.
    const hidden =
      element.crossOrigin === null
        ? isForeign(url) || (await ask(url, 'no-cors', signal))?.type === 'opaque'
        : isForeign(url) && element.readyState > 0 && wasLoadedWithoutCors(element);
    if (!hidden) continue;
    throw new Error(
      `Cannot listen to ${quote(url)}: it is cross-origin media loaded without CORS, which Web Audio silences. ` +
        'Set crossorigin="anonymous" on the element before its src, and have the server send Access-Control-Allow-Origin',
    );
  }
}

/** Why an element failed. It gives one code for a 404, a CORS refusal and a bad file, so the server is asked again. */
export async function failureOf(element: HTMLMediaElement, signal: AbortSignal): Promise<Error> {
  const [url] = urlsOf(element);
  const broke = element.error?.code === MediaError.MEDIA_ERR_NETWORK;
  let why = broke ? 'the connection was lost; listen again when it is back' : CAUSES.format;
  if (url && !broke) {
    const response = await ask(url, 'cors', signal);
    if (!response) why = CAUSES.network;
    else if (!response.ok) why = CAUSES.status(response.status);
    else if (/\.m3u8/i.test(url)) why = 'this browser does not play HLS; pass an element that hls.js feeds';
  }
  return new Error(`Cannot listen to ${url ? quote(url) : 'the element'}: ${why}`, { cause: element.error });
}

/** Lets a load that is under way get far enough to fail, and then throws unless the element can be listened to. */
export async function checkElement(element: HTMLMediaElement, signal: AbortSignal): Promise<void> {
  if (!hasMedia(element)) return;
  await checkOrigin(element, signal);
  const loading = element.networkState !== element.NETWORK_IDLE && !element.readyState && !element.error;
  if (loading && urlsOf(element).length) {
    const done = new AbortController();
    const until = AbortSignal.any([signal, done.signal, AbortSignal.timeout(PATIENCE)]);
    await new Promise((resolve) => {
      if (until.aborted) resolve(undefined);
      until.addEventListener('abort', resolve);
      for (const type of ['loadedmetadata', 'suspend', 'error'])
        element.addEventListener(type, resolve, { signal: until });
    });
    done.abort();
  }
  if (element.error) throw await failureOf(element, signal);
}
