import { blobOf, CAUSES, firstThatLoads } from './attempts.js';
import { checkSize, decodeFile } from './browser-decoder.js';
import { type DownloadOptions, download, type RequestOptions } from './download.js';
import { whenAborted } from './signals.js';
import { type Audio, isDecoded, isUrl } from './source.js';

/** How a load is run. */
export interface LoadOptions {
  /** The audio is decoded at its rate. */
  readonly context: BaseAudioContext;
  /** Stops the load. */
  readonly signal?: AbortSignal;
  /** Whether to share a URL's audio with other loads, until `signal` aborts. */
  readonly share?: boolean;
  readonly xhr?: RequestOptions;
  /** The advice that ends the error for a file that is too large to decode, such as `'use stream: true'`. */
  readonly cure: string;
  onProgress?(fraction: number): void;
  /** Shown each piece of a download. Every fallback counts its bytes from 0. */
  readonly onBytes?: DownloadOptions['onBytes'];
  /** Takes the place of `decodeFile`, for a caller that reads more from a file than its sound. */
  readonly decode?: typeof decodeFile;
}

/** The extensions of the formats that some browsers lack, and the types of those that are not named after theirs. */
const OPTIONAL_FORMAT = /\.(og[ga]|opus|web[ma]|caf|flac|aac|m4a)($|[?#])/;
const TYPES: Record<string, string> = { oga: 'ogg', opus: 'ogg;codecs=opus', weba: 'webm', caf: 'x-caf', m4a: 'mp4' };

/** Decoded audio that is in use, by its sample rate and URL. */
const shared = new Map<string, { buffer: AudioBuffer; users: number }>();

function isUnplayable(url: string): boolean {
  const extension = OPTIONAL_FORMAT.exec(url.toLowerCase())?.[1];
  return !!extension && !new Audio().canPlayType(`audio/${TYPES[extension] ?? extension}`);
}

/** What a download that is to be decoded does as bytes arrive: it reports progress, and refuses too many. */
function watchSize({ cure, onProgress, onBytes }: LoadOptions): DownloadOptions['onBytes'] {
  return (received, total, piece) => {
    checkSize(Math.max(received, total), cure);
    if (total) onProgress?.(Math.min(1, received / total));
    onBytes?.(received, total, piece);
  };
}

async function loadUrl(url: string, options: LoadOptions): Promise<AudioBuffer> {
  const { context, signal, xhr, cure, decode = decodeFile } = options;
  const load = async (): Promise<AudioBuffer> =>
    decode(await download(url, { signal, xhr, onBytes: watchSize(options) }), context, cure);
  if (!options.share || !signal) return load();
  const key = `${context.sampleRate} ${url}`;
  const buffer = shared.get(key)?.buffer ?? (await load());
  // Another load of the same URL may have finished meanwhile.
  const entry = shared.get(key) ?? { buffer, users: 0 };
  shared.set(key, entry);
  entry.users++;
  whenAborted(signal, () => {
    entry.users--;
    if (!entry.users) shared.delete(key);
  });
  return entry.buffer;
}

/** Loads and decodes the first of `fallbacks` that can be. Songs, sounds and analysis all load through here. */
export function loadAudio(fallbacks: readonly Audio[], options: LoadOptions): Promise<AudioBuffer> {
  return firstThatLoads(fallbacks, options.signal, async (audio, isLast) => {
    if (isDecoded(audio)) return audio;
    if (!isUrl(audio)) return (options.decode ?? decodeFile)(blobOf(audio), options.context, options.cure);
    if (!isLast && isUnplayable(String(audio))) throw new Error(CAUSES.format);
    return loadUrl(String(audio), options);
  });
}
