import { Howl, Howler, type HowlOptions } from 'howler';
import { checkDecodable, decodeFile, MAX_BYTES, TOO_BIG } from '../source/decode.js';
import { blobOf, CAUSES, firstThatLoads, LOAD_PATIENCE } from '../source/loading.js';
import { type Audio, isDecoded, isUrl } from '../source/source.js';
import { bufferIn } from './howler-internals.js';

/** How a load is run. */
export interface LoadOptions {
  readonly context: BaseAudioContext;
  /** Stops the load, and later frees what it loaded. */
  readonly signal: AbortSignal;
  readonly xhr: HowlOptions['xhr'];
  onProgress(fraction: number): void;
}

/** What to do about a file that is too much to decode. */
const CURE = 'use stream: true';

/** Extensions of the formats that some browsers lack. */
const OPTIONAL_FORMAT = /\.(ogg|oga|opus|webm|weba|caf|flac|aac|m4a)(?=$|[?#])/i;

/** Has a Howl load, and returns the request that it makes, if any. Only that can report progress or be aborted. */
function requestOf(howl: Howl): XMLHttpRequest | undefined {
  let request: XMLHttpRequest | undefined;
  // Howler keeps the request to itself. The page runs no code before the real class is back.
  const Real = XMLHttpRequest;
  globalThis.XMLHttpRequest = class extends Real {
    constructor() {
      super();
      request = this;
    }
  };
  try {
    howl.load();
  } finally {
    globalThis.XMLHttpRequest = Real;
  }
  return request;
}

function loadUrl(url: string, { signal, xhr, onProgress }: LoadOptions): Promise<AudioBuffer> {
  return new Promise((resolve, reject) => {
    // Howler would switch to an audio element for this, which has no buffer.
    if (location.protocol === 'https:' && url.startsWith('http:'))
      throw new Error('an https page cannot load http; use https');
    // Naming a format that every browser has makes Howler load a URL whatever its extension.
    const howl = new Howl({ src: [url], format: ['wav'], xhr, preload: false });
    const request = requestOf(howl);
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    const fail = (cause: string): void => {
      clearTimeout(watchdog);
      signal.removeEventListener('abort', release);
      request?.abort();
      howl.off().unload();
      reject(new Error(cause));
    };
    // Until then the Howl stays, so that Howler shares its buffer with other syncs of the same URL.
    const release = (): void => fail('it was released');
    signal.addEventListener('abort', release);
    // Howler has it cached, and has raised `load` already.
    if (howl.state() === 'loaded') return resolve(bufferIn(howl));
    howl.once('load', () => (howl.state() === 'loaded' ? resolve(bufferIn(howl)) : release()));
    howl.once('loaderror', () =>
      fail(request && request.status >= 400 ? CAUSES.status(request.status) : CAUSES.format),
    );
    // A request that could not even be sent has already made Howler switch.
    if (request && request.readyState !== request.OPENED) return fail(CAUSES.network);
    if (!request) return;

    const expectMore = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(fail, LOAD_PATIENCE, CAUSES.silence);
    };
    expectMore();
    request.onprogress = ({ loaded, total }) => {
      expectMore();
      if (Math.max(loaded, total) > MAX_BYTES) fail(`${TOO_BIG}; ${CURE}`);
      else if (total) onProgress(Math.min(1, loaded / total));
    };
    const decode = request.onload?.bind(request);
    request.onload = (event) =>
      checkDecodable(new Blob([request.response]), CURE).then(
        () => signal.aborted || decode?.(event),
        ({ message }) => fail(message),
      );
    request.onloadend = () => clearTimeout(watchdog);
    // Howler's own handler would switch to an audio element, which has no buffer.
    request.onerror = () => fail(CAUSES.network);
  });
}

/** Loads and decodes the first of `fallbacks` that can be. */
export function loadBuffer(fallbacks: readonly Audio[], options: LoadOptions): Promise<AudioBuffer> {
  return firstThatLoads(fallbacks, options.signal, async (audio, isLast) => {
    if (isDecoded(audio)) return audio;
    if (isUrl(audio)) {
      const extension = OPTIONAL_FORMAT.exec(String(audio))?.[1].toLowerCase();
      if (extension && !isLast && !Howler.codecs(extension)) throw new Error(CAUSES.format);
      return loadUrl(String(audio), options);
    }
    return decodeFile(blobOf(audio), options.context, CURE);
  });
}
