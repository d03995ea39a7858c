import { blobOf } from '../loading/attempts.js';
import { download, type RequestOptions } from '../loading/download.js';
import { whenAborted } from '../loading/signals.js';
import { type Audio, isUrl } from '../loading/source.js';
import { metadataOf } from './metadata.js';

/** An element of our own, and its node if it sounds through Web Audio. */
export interface Stream {
  readonly element: HTMLMediaElement;
  readonly node?: MediaElementAudioSourceNode;
}

/** How a stream is opened. */
export interface StreamOptions {
  /** The context to route it through, if any. */
  readonly context: AudioContext | undefined;
  readonly xhr: RequestOptions;
  /** The stream is let go of when it aborts. */
  readonly signal: AbortSignal;
}

/** Chromium never frees an element that has been routed while its context runs, so ours are used again. */
const spares = new WeakMap<AudioContext, Stream[]>();

function borrowElement(context: AudioContext | undefined): { stream: Stream; giveBack(): void } {
  if (!context) return { stream: { element: new Audio() }, giveBack() {} };
  const free = spares.get(context) ?? [];
  spares.set(context, free);
  const element = free.at(-1)?.element ?? new Audio();
  const stream = free.pop() ?? { element, node: context.createMediaElementSource(element) };
  return { stream, giveBack: () => void free.push(stream) };
}

async function load(audio: Audio, { context, xhr, signal }: StreamOptions): Promise<Stream> {
  const { stream, giveBack } = borrowElement(context);
  const { element, node } = stream;
  const url = isUrl(audio) ? String(audio) : URL.createObjectURL(blobOf(audio as Blob));
  const release = (): void => {
    node?.disconnect();
    element.removeAttribute('src');
    element.load();
    if (!isUrl(audio)) URL.revokeObjectURL(url);
    giveBack();
  };
  // Web Audio hears only silence from another origin unless CORS was asked for.
  element.crossOrigin = xhr.withCredentials ? 'use-credentials' : 'anonymous';
  element.preload = 'auto';
  element.loop = false;
  // As for decoded audio. It also keeps the browser's time stretcher, which smears attacks, out of the path.
  // Safari has the plain name only from 17.2.
  Object.assign(element, { preservesPitch: false, webkitPreservesPitch: false });
  element.src = url;
  try {
    await metadataOf(element, signal);
  } catch (error) {
    release();
    throw error;
  }
  whenAborted(signal, release);
  return stream;
}

/** An element cannot send headers, so a file that needs them is downloaded first. It is still never decoded whole. */
async function loadWithHeaders(url: string, options: StreamOptions): Promise<Stream> {
  const onBytes = (_received: number, total: number): void => {
    if (!total) throw new Error('the server gives no length, so it may never end');
  };
  let file: Blob;
  try {
    file = await download(url, { ...options, onBytes });
  } catch (cause) {
    options.signal.throwIfAborted();
    const refusal = `with stream: true, howl.xhr's headers and method need a file that can be downloaded whole, but ${(cause as Error).message}`;
    const stream = await load(url, options).catch(() => {
      throw new Error(refusal, { cause });
    });
    console.warn(`beatlock streams ${url} without its headers: ${refusal}`);
    return stream;
  }
  return load(file, options);
}

/** Gives a piece of audio to an element of our own, and resolves once that knows its duration. */
export function openStream(audio: Audio, options: StreamOptions): Promise<Stream> {
  const { headers, method } = options.xhr;
  const needsRequest = Object.keys(headers ?? {}).length > 0 || (method || 'GET').toUpperCase() !== 'GET';
  const isOnServer = isUrl(audio) && !/^(blob|data):/.test(String(audio));
  return needsRequest && isOnServer ? loadWithHeaders(String(audio), options) : load(audio, options);
}
