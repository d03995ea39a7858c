import { invalid, quote } from '../../check/invalid.js';
import { checkChannels, checkSampleRate } from '../options.js';
import type { AnalysisSource, EncodedAudio, Samples } from '../types.js';
import { abortable, type Loaded } from './job.js';

/** Files are decoded at the commonest rate, which spares most of them the browser's slow resampling. */
const DECODING_RATE = 44_100;
const SOURCES =
  'a URL or a File, Blob or ArrayBuffer, a list of those, an AudioBuffer, a media element or { channels, sampleRate }';

/** By tag and not `instanceof`, so that values from another frame pass. */
const is = (value: unknown, ...types: string[]): boolean =>
  types.includes(Object.prototype.toString.call(value).slice(8, -1));
const isUrl = (value: unknown): value is string | URL => is(value, 'String', 'URL') && String(value).trim() !== '';
/** Other typed arrays are refused: they are samples that lack their rate, and not a file. */
const isEncoded = (value: unknown): value is EncodedAudio =>
  isUrl(value) || is(value, 'Blob', 'File', 'ArrayBuffer', 'Uint8Array', 'DataView');

function checked({ channels, sampleRate }: Samples): Loaded {
  checkChannels(channels);
  return { channels: [...channels], sampleRate: checkSampleRate(sampleRate), length: channels[0].length };
}

function samplesOf(buffer: AudioBuffer): Loaded {
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, i) => buffer.getChannelData(i));
  return checked({ channels, sampleRate: buffer.sampleRate });
}

function urlsOf(element: HTMLMediaElement): string[] {
  const listed = Array.from(element.querySelectorAll('source'), ({ src }) => src);
  const urls = [...new Set([element.src, element.currentSrc, ...listed])].filter(Boolean);
  if (urls.length && !element.srcObject) return urls;
  throw new TypeError('The media element has no file to analyse; set its src. A live stream cannot be analysed whole');
}

async function bytesOf(source: EncodedAudio, signal?: AbortSignal): Promise<ArrayBuffer> {
  // Decoding takes the bytes away, and these are the caller's.
  if (!isUrl(source)) return new Blob([source as BlobPart]).arrayBuffer();
  const unfetched = (cause: unknown): never => {
    throw new Error('it could not be fetched; check the address, the network and that its server allows CORS', {
      cause,
    });
  };
  const response = await fetch(source, { signal }).catch(unfetched);
  if (!response.ok) throw new Error(`its server answered ${response.status}; check the address`);
  return response.arrayBuffer().catch(unfetched);
}

async function decode(source: EncodedAudio, signal?: AbortSignal): Promise<Loaded> {
  const bytes = await bytesOf(source, signal);
  const buffer = await new OfflineAudioContext(1, 1, DECODING_RATE).decodeAudioData(bytes).catch((cause) => {
    throw new Error('it is not audio, or is cut short, or this browser lacks its format; try MP3 or WAV', { cause });
  });
  return samplesOf(buffer);
}

async function decodeFirst(sources: readonly EncodedAudio[], signal?: AbortSignal): Promise<Loaded> {
  if (typeof OfflineAudioContext === 'undefined') {
    throw new TypeError(
      'Nothing can decode audio in Node or in a worker. Decode it first and pass { channels, sampleRate }, or run `beatlock analyze FILE`',
    );
  }
  const causes: Error[] = [];
  for (const source of sources) {
    try {
      return await abortable(decode(source, signal), signal);
    } catch (cause) {
      signal?.throwIfAborted();
      causes.push(cause as Error);
    }
  }
  const nameOf = (source: EncodedAudio): string =>
    isUrl(source) ? quote(String(source)) : 'name' in source ? quote(source.name) : 'the data';
  const reasons = sources.map((source, i) => `${nameOf(source)}: ${causes[i].message}`);
  throw new Error(`Could not analyse ${reasons.join('. Nor ')}`, { cause: causes[0] });
}

/** The samples of any source, fetched and decoded if need be. */
export async function load(audio: AnalysisSource, signal?: AbortSignal): Promise<Loaded> {
  if (isEncoded(audio)) return decodeFirst([audio], signal);
  if (Array.isArray(audio) && audio.length && audio.every(isEncoded)) return decodeFirst(audio, signal);
  if (typeof audio !== 'object' || !audio) throw invalid('audio', SOURCES, audio);
  if ('getChannelData' in audio) return samplesOf(audio);
  if ('currentSrc' in audio) return decodeFirst(urlsOf(audio), signal);
  if (!('channels' in audio)) throw invalid('audio', SOURCES, audio);
  return checked(audio);
}
