import { invalid } from '../../check/invalid.js';
import { playsStream } from '../../loading/element.js';
import { loadAudio } from '../../loading/load-audio.js';
import { is, isUrl } from '../../loading/source.js';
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

async function filesOf(element: HTMLMediaElement, signal = new AbortController().signal): Promise<string[]> {
  const listed = Array.from(element.querySelectorAll('source'), ({ src }) => src);
  const urls = [...new Set([element.src, element.currentSrc, ...listed])].filter(Boolean);
  if (await playsStream(element, signal)) {
    throw new TypeError(
      'The media element plays a stream, such as one from hls.js, and has no file to analyse; ' +
        "follow it with listen() from 'beatlock/live', or pass the file itself",
    );
  }
  if (!urls.length) throw new TypeError('The media element has no file to analyse; set its src');
  return urls;
}

async function decodeFirst(sources: readonly EncodedAudio[], signal?: AbortSignal): Promise<Loaded> {
  if (typeof OfflineAudioContext === 'undefined') {
    throw new TypeError(
      'Nothing can decode audio in Node or in a worker. Decode it first and pass { channels, sampleRate }, or run `beatlock analyze FILE`',
    );
  }
  const context = new OfflineAudioContext(1, 1, DECODING_RATE);
  const cure = 'push it through an Analyzer, or run `beatlock analyze FILE`';
  return samplesOf(await abortable(loadAudio(sources, { context, signal, cure }), signal));
}

/** The samples of any source, fetched and decoded if need be. */
export async function load(audio: AnalysisSource, signal?: AbortSignal): Promise<Loaded> {
  if (isEncoded(audio)) return decodeFirst([audio], signal);
  if (Array.isArray(audio) && audio.length && audio.every(isEncoded)) return decodeFirst(audio, signal);
  if (typeof audio !== 'object' || !audio) throw invalid('audio', SOURCES, audio);
  if ('getChannelData' in audio) return samplesOf(audio);
  if ('currentSrc' in audio) return decodeFirst(await filesOf(audio, signal), signal);
  if (!('channels' in audio)) throw invalid('audio', SOURCES, audio);
  return checked(audio);
}
