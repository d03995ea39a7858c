import { CAUSES } from './attempts.js';
import { withDeadline } from './signals.js';

/** In ms. A question about an element that the server has not answered by then is given up. */
export const ANSWER_PATIENCE = 4000;

/** Players unload an element with `src = ''`, after which it reports an error and the page's own URL. */
export function hasMedia(element: HTMLMediaElement): boolean {
  return !!(element.srcObject ?? element.getAttribute('src') ?? element.querySelector('source'));
}

/** What an element plays, or may. `currentSrc` lags a new `src`, and is empty until a `<source>` child has been chosen. */
export function urlsOf(element: HTMLMediaElement): string[] {
  const chosen = element.src || element.currentSrc;
  return chosen ? [chosen] : Array.from(element.querySelectorAll('source'), ({ src }) => src);
}

export const isRemote = (url: string): boolean => /^(https?|file):/.test(url);

/** The server's answer without its body, which for a stream never ends. Nothing if the request fails. */
export function ask(url: string, init: RequestInit, signal: AbortSignal): Promise<Response | undefined> {
  return withDeadline(signal, ANSWER_PATIENCE, (until) =>
    fetch(url, { ...init, signal: until }).catch(() => undefined),
  );
}

/** Why an element failed. It gives one code for a 404, a CORS refusal and a bad file, so the server is asked again. */
export async function causeOfFailure(element: HTMLMediaElement, signal: AbortSignal): Promise<string> {
  if (element.error?.code === MediaError.MEDIA_ERR_NETWORK) return CAUSES.cutOff;
  const [url] = urlsOf(element).filter(isRemote);
  if (!url) return CAUSES.format;
  const credentials = element.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
  const response = await ask(url, { credentials }, signal);
  if (!response) return CAUSES.network;
  if (!response.ok) return CAUSES.status(response.status);
  return /\.m3u8/i.test(url) ? 'this browser does not play HLS; pass an element that hls.js feeds' : CAUSES.format;
}

/** Whether an `error` event that was captured on an element is its last word. Each `<source>` child raises one too. */
export function isFinalError(element: HTMLMediaElement, { target }: Event): boolean {
  return target === element || target === [...element.querySelectorAll('source')].at(-1);
}

/** Whether an element plays something with no file behind it: a broadcast, a MediaStream, or what hls.js feeds it. */
export async function playsStream(element: HTMLMediaElement, signal: AbortSignal): Promise<boolean> {
  const [url = ''] = urlsOf(element);
  if (element.srcObject || element.duration === Infinity || /\.(m3u8|mpd)($|[?#])/i.test(url)) return true;
  // The URL of a MediaSource looks like that of a Blob, but cannot be fetched.
  return url.startsWith('blob:') && !(await ask(url, {}, signal));
}
