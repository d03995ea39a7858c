import { Howler, type HowlOptions } from 'howler';
import { checkDecodable, MAX_BYTES, TOO_BIG } from './decode-limits.js';
import { download } from './howler-internals.js';
import { blobOf, CAUSES, firstThatLoads, LOAD_PATIENCE } from './loading.js';
import { type Audio, isDecoded, isUrl } from './source.js';

/** How a load is run. */
export interface LoadOptions {
  readonly context: BaseAudioContext;
  /** Stops the load, and later frees what it loaded. */
  readonly signal: AbortSignal;
  readonly xhr: HowlOptions['xhr'];
  onProgress(fraction: number): void;
}

/** Extensions of the formats that some browsers lack. */
const OPTIONAL_FORMAT = /\.(ogg|oga|opus|webm|weba|caf|flac|aac|m4a)(?=$|[?#])/i;

function loadUrl(url: string, { signal, xhr, onProgress }: LoadOptions): Promise<AudioBuffer> {
  return new Promise((resolve, reject) => {
    const { howl, request, refused, buffer } = download(url, xhr);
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
    if (howl.state() === 'loaded') return resolve(buffer());
    howl.once('load', () => (howl.state() === 'loaded' ? resolve(buffer()) : release()));
    howl.once('loaderror', () =>
      fail(request && request.status >= 400 ? CAUSES.status(request.status) : CAUSES.format),
    );
    if (refused) return fail(url.startsWith('http:') ? 'an https page cannot load http; use https' : CAUSES.network);
    if (!request) return;

    const expectMore = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(fail, LOAD_PATIENCE, CAUSES.silence);
    };
    expectMore();
    request.onprogress = ({ loaded, total }) => {
      expectMore();
      if (Math.max(loaded, total) > MAX_BYTES) fail(TOO_BIG);
      else if (total) onProgress(Math.min(1, loaded / total));
    };
    const decode = request.onload?.bind(request);
    request.onload = (event) =>
      checkDecodable(new Blob([request.response])).then(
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
    const blob = blobOf(audio);
    await checkDecodable(blob);
    const bytes = await blob.arrayBuffer();
    return options.context.decodeAudioData(bytes).catch((cause) => {
      throw new Error(CAUSES.format, { cause });
    });
  });
}
