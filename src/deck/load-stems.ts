import type { Audio } from '../loading/source.js';
import type { Loader } from '../sync/loader.js';
import { nextTask } from '../workers/next-task.js';
import type { StemSamples } from './dsp/tape.js';

/** How much silence, in ms, a track starts and ends with. */
export interface Silence {
  readonly leading: number;
  readonly trailing: number;
}

/** A track's audio, ready for the worklet. */
export interface LoadedStems {
  /** Copies, at the context's sample rate. */
  readonly samples: StemSamples[];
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
  const first = Math.min(...channels.map((channel) => channel.findIndex(isAudible) >>> 0), length);
  const last = Math.max(...channels.map((channel) => channel.findLastIndex(isAudible)));
  const ms = (frames: number): number => (frames * 1000) / sampleRate;
  // A track that is all silence counts as trailing silence, so that skipping does not go to its end.
  return { duration: ms(length), silence: { leading: ms(first % length), trailing: ms(length - 1 - last) } };
}

/** Loads every stem, and has the loader find the grid of their mix. With no stems it is a metronome. */
export async function loadStems(loader: Loader, stems: Audio[][], sampleRate: number): Promise<LoadedStems> {
  if (!stems.length) return { samples: [], duration: Infinity, silence: { leading: 0, trailing: 0 } };
  const shares = stems.map(() => 0);
  const overall = (i: number) => (fraction: number) => {
    shares[i] = fraction;
    return shares.reduce((sum, share) => sum + share) / shares.length;
  };
  const buffers = await Promise.all(stems.map((fallbacks, i) => loader.fetch(fallbacks, overall(i))));
  await loader.adopt(buffers[0], buffers.length > 1 ? () => mix(buffers, 1, sampleRate) : undefined);
  const samples = await Promise.all(buffers.map((buffer) => copyOf(buffer, sampleRate)));
  return { samples, ...measure(samples, sampleRate) };
}
