import { invalid } from '../../check/invalid.js';
import { decodeFile } from '../../source/decode.js';
import { blobOf, CAUSES, firstThatLoads } from '../../source/loading.js';
import { is, isUrl } from '../../source/source.js';
import { checkChannels, checkSampleRate } from '../options.js';
import type { AnalysisSource, EncodedAudio, Samples } from '../types.js';
import { abortable, type Loaded } from './job.js';

/** Files are decoded at the commonest rate, which spares most of them the browser's slow resampling. */
const DECODING_RATE = 44_100;
const SOURCES =
  'a URL or a File, Blob or ArrayBuffer, a list of those, an AudioBuffer, a media element or { channels, sampleRate }';

/** Other typed arrays are refused: they are samples that lack their rate, and not a file. */
const isEncoded = (value: unknown): value is EncodedAudio =>
  isUrl(value) ? !!String(value).trim() : is(value, 'Blob', 'File', 'ArrayBuffer', 'Uint8Array', 'DataView');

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

async function download(url: string | URL, signal?: AbortSignal): Promise<Blob> {
  const unfetched = (cause: unknown): never => {
    throw new Error(CAUSES.network, { cause });
  };
  const response = await fetch(url, { signal }).catch(unfetched);
  if (!response.ok) throw new Error(CAUSES.status(response.status));
  return response.blob().catch(unfetched);
}

async function decode(source: EncodedAudio, signal?: AbortSignal): Promise<Loaded> {
  const file = isUrl(source) ? await download(source, signal) : blobOf(source);
  const context = new OfflineAudioContext(1, 1, DECODING_RATE);
  return samplesOf(await decodeFile(file, context, 'push it through an Analyzer, or run `beatlock analyze FILE`'));
}

async function decodeFirst(sources: readonly EncodedAudio[], signal?: AbortSignal): Promise<Loaded> {
  if (typeof OfflineAudioContext === 'undefined') {
    throw new TypeError(
      'Nothing can decode audio in Node or in a worker. Decode it first and pass { channels, sampleRate }, or run `beatlock analyze FILE`',
    );
  }
  return abortable(
    firstThatLoads(sources, signal, (source) => decode(source, signal)),
    signal,
  );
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
