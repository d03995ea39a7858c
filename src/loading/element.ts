import { CAUSES } from './attempts.js';
import { withDeadline } from './deadline.js';

/** In ms. A question about an element that the server has not answered by then is given up. */
export const ANSWER_PATIENCE = 4000;

/** Players unload an element with `src = ''`, after which it reports an error and the page's own URL. */
export function hasMedia(element: HTMLMediaElement): boolean {
  return !!(element.srcObject ?? element.getAttribute('src') ?? element.querySelector('source'));
}

/** What an element plays, or may. Its `currentSrc` stays as it was until a new `src` or `<source>` child has been chosen. */
export function urlsOf(element: HTMLMediaElement): string[] {
  const { src, currentSrc } = element;
  if (src) return [src];
  const children = Array.from(element.querySelectorAll('source'), (child) => child.src);
  return currentSrc && (!children.length || children.includes(currentSrc)) ? [currentSrc] : children;
}

/**
 * Notes what an element has just failed on. The function that it returns says whether the element has been given something
 * else since. That shows at once in its properties, while its `emptied` event comes only in a later task.
 */
export function noteFailure(element: HTMLMediaElement): () => boolean {
  const [error, [url]] = [element.error, urlsOf(element)];
  return () => element.error !== error || urlsOf(element)[0] !== url;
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
