import { invalid, quote } from '../../check/invalid.js';
import { checkChannels, checkSampleRate } from '../options.js';
import type { AnalysisSource, Samples } from '../types.js';
import { abortable } from './job.js';

/** Files are decoded at the commonest rate, which spares most of them the browser's slow resampling. */
const DECODING_RATE = 44_100;
const SOURCES =
  'a URL or a list of them, a File, Blob, ArrayBuffer, AudioBuffer, media element or { channels, sampleRate }';

type Encoded = string | URL | Blob | ArrayBuffer;

const isUrl = (value: unknown): value is string | URL =>
  (typeof value === 'string' && value !== '') || value instanceof URL;
const isEncoded = (value: unknown): value is Encoded =>
  isUrl(value) || value instanceof Blob || value instanceof ArrayBuffer;

function samplesOf(buffer: AudioBuffer): Samples {
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, i) => buffer.getChannelData(i));
  return { channels, sampleRate: buffer.sampleRate };
}

function urlsOf(element: HTMLMediaElement): string[] {
  const listed = Array.from(element.querySelectorAll('source'), ({ src }) => src);
  const urls = [...new Set([element.src, element.currentSrc, ...listed])].filter(Boolean);
  if (urls.length && !element.srcObject) return urls;
  throw new TypeError('The media element has no file to analyse; set its src. A live stream cannot be analysed whole');
}

async function bytesOf(source: Encoded, signal?: AbortSignal): Promise<ArrayBuffer> {
  // Decoding takes the bytes away, and these are the caller's.
  if (source instanceof ArrayBuffer) return new Blob([source]).arrayBuffer();
  if (source instanceof Blob) return source.arrayBuffer();
  const response = await fetch(source, { signal }).catch((cause) => {
    throw new Error('it could not be fetched; check the address, the network and that its server allows CORS', {
      cause,
    });
  });
  if (!response.ok) throw new Error(`its server answered ${response.status}; check the address`);
  return response.arrayBuffer();
}

async function decode(source: Encoded, signal?: AbortSignal): Promise<Samples> {
  const bytes = await bytesOf(source, signal);
  const buffer = await new OfflineAudioContext(1, 1, DECODING_RATE).decodeAudioData(bytes).catch((cause) => {
    throw new Error('it is not audio, or is cut short, or this browser lacks its format; try MP3 or WAV', { cause });
  });
  return samplesOf(buffer);
}

async function decodeFirst(sources: readonly Encoded[], signal?: AbortSignal): Promise<Samples> {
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
  const nameOf = (source: Encoded): string =>
    isUrl(source) ? quote(String(source)) : 'name' in source ? quote(source.name) : 'the data';
  const reasons = sources.map((source, i) => `${nameOf(source)}: ${causes[i].message}`);
  throw new Error(`Could not analyse ${reasons.join('. Nor ')}`, { cause: causes[0] });
}

/** The samples of any source, fetched and decoded if need be. */
export async function load(audio: AnalysisSource, signal?: AbortSignal): Promise<Samples> {
  if (isEncoded(audio)) return decodeFirst([audio], signal);
  if (Array.isArray(audio) && audio.length && audio.every(isUrl)) return decodeFirst(audio, signal);
  if (typeof audio !== 'object' || !audio) throw invalid('audio', SOURCES, audio);
  if ('getChannelData' in audio) return samplesOf(audio);
  if ('currentSrc' in audio) return decodeFirst(urlsOf(audio), signal);
  if (!('channels' in audio)) throw invalid('audio', SOURCES, audio);
  checkChannels(audio.channels);
  return { channels: [...audio.channels], sampleRate: checkSampleRate(audio.sampleRate) };
}
