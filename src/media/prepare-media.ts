import type { HowlOptions } from 'howler';
import type { HowlVoice } from '../playback/howler-internals.js';
import type { Player, PlayerHost } from '../playback/player.js';
import { blobOf, CAUSES, firstThatLoads, LOAD_PATIENCE } from '../source/loading.js';
import { type Audio, isUrl } from '../source/source.js';
import { MediaPlayer } from './media-player.js';

/** An element gives one code for a 404, a CORS refusal and a bad file. Asking the server again tells them apart. */
async function causeOfFailure(element: HTMLMediaElement, signal: AbortSignal): Promise<string> {
  const url = element.currentSrc || element.src;
  if (!/^https?:/.test(url)) return CAUSES.format;
  try {
    const credentials = element.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
    const response = await fetch(url, {
      credentials,
      signal: AbortSignal.any([signal, AbortSignal.timeout(LOAD_PATIENCE)]),
    });
    await response.body?.cancel();
    return response.ok ? CAUSES.format : CAUSES.status(response.status);
  } catch {
    return CAUSES.network;
  }
}

/** Resolves once the element knows its duration. */
async function metadataOf(element: HTMLMediaElement, signal: AbortSignal): Promise<void> {
  const waiting = new AbortController();
  const outcome = await new Promise<'loaded' | 'failed' | 'silent'>((resolve) => {
    if (element.error) return resolve('failed');
    if (element.readyState) return resolve('loaded');
    const options = { capture: true, signal: waiting.signal };
    const timer = setTimeout(resolve, LOAD_PATIENCE, 'silent');
    waiting.signal.addEventListener('abort', () => clearTimeout(timer));
    signal.addEventListener('abort', () => resolve('silent'), options);
    element.addEventListener('loadedmetadata', () => resolve('loaded'), options);
    // Each <source> child raises an error of its own, and only the last one is final.
    const isFinal = (target: EventTarget | null): boolean =>
      target === element || target === [...element.querySelectorAll('source')].at(-1);
    element.addEventListener('error', ({ target }) => isFinal(target) && resolve('failed'), options);
  });
  waiting.abort();
  if (outcome !== 'loaded')
    throw new Error(outcome === 'silent' ? CAUSES.silence : await causeOfFailure(element, signal));
}

/** Chromium never frees an element that has been routed while its context runs, so ours are used again. */
const spares = new WeakMap<AudioContext, MediaElementAudioSourceNode[]>();

/** The node of an element of our own that streams `audio`, and lets go of it when `signal` aborts. */
async function stream(
  audio: Audio,
  context: AudioContext,
  withCredentials: boolean,
  signal: AbortSignal,
): Promise<MediaElementAudioSourceNode> {
  const free = spares.get(context) ?? [];
  spares.set(context, free);
  const node = free.pop() ?? context.createMediaElementSource(new Audio());
  const element = node.mediaElement;
  const url = isUrl(audio) ? String(audio) : URL.createObjectURL(blobOf(audio as Blob));
  const release = (): void => {
    node.disconnect();
    element.removeAttribute('src');
    element.load();
    if (!isUrl(audio)) URL.revokeObjectURL(url);
    free.push(node);
  };
  // Web Audio hears only silence from another origin unless CORS was asked for.
  element.crossOrigin = withCredentials ? 'use-credentials' : 'anonymous';
  element.preload = 'auto';
  element.loop = false;
  // As for decoded audio. It also keeps the browser's time stretcher, which smears attacks, out of the path.
  element.preservesPitch = false;
  element.src = url;
  try {
    await metadataOf(element, signal);
    signal.throwIfAborted();
  } catch (error) {
    release();
    throw error;
  }
  signal.addEventListener('abort', release);
  return node;
}

/** Gets a stream or an element ready, and returns the function that makes its player. */
export async function prepareMedia(
  source: Audio[] | HTMLMediaElement,
  howl: Partial<HowlOptions>,
  voice: HowlVoice,
  host: PlayerHost,
  signal: AbortSignal,
): Promise<() => Player> {
  const context = voice.input.context as AudioContext;
  if (Array.isArray(source)) {
    const node = await firstThatLoads(source, signal, (audio) =>
      stream(audio, context, !!howl.xhr?.withCredentials, signal),
    );
    return () => {
      node.connect(voice.input);
      return new MediaPlayer(node.mediaElement, context, true, host);
    };
  }
  // An element that has nothing to load yet, or is told to wait, is followed from whenever it starts.
  const url = source.currentSrc || source.src || source.querySelector('source')?.src;
  if (url && (source.preload !== 'none' || source.error))
    await firstThatLoads([url], signal, () => metadataOf(source, signal));
  signal.throwIfAborted();
  // The page's own element is not routed through Web Audio: that could never be undone, and silences it without CORS.
  voice.control(source);
  if (howl.volume !== undefined) source.volume = howl.volume;
  if (howl.mute) source.muted = true;
  return () => new MediaPlayer(source, context, false, host);
}
