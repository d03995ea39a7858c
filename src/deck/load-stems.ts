import { decodeFile } from '../loading/browser-decoder.js';
import { type Audio, isUrl } from '../loading/source.js';
import type { Loader } from '../sync/loader.js';
import { nextTask } from '../workers/next-task.js';
import type { StemSamples } from './dsp/tape.js';
import type { StemLabel } from './stem-mixer.js';
import { type StemFile, splitStems } from './stems-file.js';

/** How much silence, in ms, a track starts and ends with. */
export interface Silence {
  readonly leading: number;
  readonly trailing: number;
}

/** A track's audio, ready for the worklet. */
export interface LoadedStems {
  /** Copies, at the context's sample rate. */
  readonly samples: StemSamples[];
  /** The names and colours of the stems, if they come from a stems file. */
  readonly labels?: StemLabel[];
  readonly duration: number;
  readonly silence: Silence;
}

/** Anything quieter, -60 dB, is silence: lossy codecs do not give back exact zeros. */
const AUDIBLE = 0.001;

/** The buffers mixed into one of at most two channels at `sampleRate`, by the browser's own rules. */
async function mix(buffers: AudioBuffer[], channels: number, sampleRate: number): Promise<AudioBuffer> {
  const length = Math.max(...buffers.map(({ duration }) => Math.round(duration * sampleRate)));
  const context = new OfflineAudioContext(channels, length, sampleRate);
  for (const buffer of buffers) {
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start();
  }
  return context.startRendering();
}

async function copyOf(given: AudioBuffer, sampleRate: number): Promise<StemSamples> {
  const channels = Math.min(given.numberOfChannels, 2);
  const fits = given.sampleRate === sampleRate && given.numberOfChannels === channels;
  const buffer = fits ? given : await mix([given], channels, sampleRate);
  const copies: Float32Array[] = [];
  for (let channel = 0; channel < channels; channel++) {
    copies.push(buffer.getChannelData(channel).slice());
    await nextTask();
  }
  return [copies[0], copies[channels - 1]];
}

function measure(samples: StemSamples[], sampleRate: number): Omit<LoadedStems, 'samples'> {
  const channels = samples.flat();
  const length = Math.max(...channels.map((channel) => channel.length));
  const isAudible = (sample: number): boolean => Math.abs(sample) >= AUDIBLE;
  const starts = channels.map((channel) => channel.findIndex(isAudible)).filter((frame) => frame >= 0);
  // A track that is all silence counts as trailing silence, so that skipping does not go to its end.
  const first = starts.length ? Math.min(...starts) : 0;
  const last = Math.max(...channels.map((channel) => channel.findLastIndex(isAudible)));
  const ms = (frames: number): number => (frames * 1000) / sampleRate;
  return { duration: ms(length), silence: { leading: ms(first), trailing: ms(length - 1 - last) } };
}

/** The stems that were found in the file of a mix. Two decks that load one URL share its audio, and only one sees the file. */
const stemsOfMix = new WeakMap<AudioBuffer, StemFile[]>();

/** Decodes a file's finished mix, and notes any stems that it has. */
async function decodeAndSplit(file: Blob, context: BaseAudioContext, cure: string): Promise<AudioBuffer> {
  const split = await splitStems(file);
  const buffer = await decodeFile(split.mix, context, cure);
  stemsOfMix.set(buffer, split.stems);
  return buffer;
}

/** Loads a song that is one file. If that is a stems file, its finished mix is analysed and its stems are played. */
async function loadFile(loader: Loader, fallbacks: Audio[], sampleRate: number): Promise<LoadedStems> {
  // An AudioSync that has the same URL loaded has kept only its mix.
  const share = !fallbacks.some((audio) => isUrl(audio) && /\.stem\./i.test(String(audio)));
  const buffer = await loader.fetch(fallbacks, { decode: decodeAndSplit, share });
  const stems = stemsOfMix.get(buffer) ?? [];
  await loader.adopt(buffer);
  const samples = stems.length ? [] : [await copyOf(buffer, sampleRate)];
  // One at a time, since each holds a copy of the whole file while it is decoded.
  for (const { name, file } of stems) {
    const stem = await loader.fetch([new File([file], `the stem ${name}`)]);
    samples.push(await copyOf(stem, sampleRate));
  }
  const labels = stems.length ? stems.map(({ file, ...label }) => label) : undefined;
  return { samples, labels, ...measure(samples, sampleRate) };
}

/** Loads every stem, by its name, and has the loader find the grid of their mix. With no stems it is a metronome. */
export async function loadStems(loader: Loader, named: Map<string, Audio[]>, sampleRate: number): Promise<LoadedStems> {
  const stems = [...named.values()];
  if (!stems.length) return { samples: [], duration: Infinity, silence: { leading: 0, trailing: 0 } };
  if (stems.length === 1 && named.has('')) return loadFile(loader, stems[0], sampleRate);
  const shares = stems.map(() => 0);
  const fetchStem = (fallbacks: Audio[], i: number): Promise<AudioBuffer> => {
    const onProgress = (fraction: number): void => {
      shares[i] = fraction;
      loader.progress(shares.reduce((sum, share) => sum + share) / shares.length, 'load');
    };
    return loader.fetch(fallbacks, { onProgress });
  };
  const buffers = await Promise.all(stems.map(fetchStem));
  await loader.adopt(buffers[0], buffers.length > 1 ? () => mix(buffers, 1, sampleRate) : undefined);
  const samples = await Promise.all(buffers.map((buffer) => copyOf(buffer, sampleRate)));
  return { samples, ...measure(samples, sampleRate) };
}
