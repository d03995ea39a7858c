import { type StretchAudio, stretch } from '../../deck/stretch.js';
import { cut, joined } from '../../node/audio-formats/decoder.js';
import { type AudioInput, streamAudio } from '../../node/audio-formats/stream-audio.js';
import { clockTime } from '../../node/clock-time.js';
import { MOST_STRETCHED_SAMPLES } from '../limits.js';
import { type WavOutput, writeWav } from '../output/wav-writer.js';
import type { Watcher } from './watcher.js';

interface StretchJob {
  input: AudioInput;
  output: WavOutput;
  rate: number;
  pitchShiftCents: number;
}

/** Roughly what part of the time goes on decoding. */
const DECODING_SHARE = 0.1;
const WRITTEN_AT_ONCE = 1 << 16;

async function readWhole({ input, rate }: StretchJob, watcher: Watcher): Promise<StretchAudio> {
  const pieces: Float32Array[][] = [];
  let [length, sampleRate] = [0, 0];
  for await (const block of streamAudio(input, watcher.warn)) {
    // Slowing down makes the result the longer of the two.
    const longest = (MOST_STRETCHED_SAMPLES * Math.min(1, rate)) / block.channels.length;
    length += block.channels[0].length;
    if (Math.max(length, (block.duration ?? 0) * block.sampleRate) > longest) {
      throw new Error(`at this rate, stretch takes at most ${clockTime(longest / block.sampleRate)} of it; split it`);
    }
    pieces.push(block.channels.map((channel) => channel.slice()));
    ({ sampleRate } = block);
    watcher.progress(block.progress * DECODING_SHARE);
  }
  return { channels: joined(pieces), sampleRate };
}

/** Where a peak that is too high is put. Full scale itself is one step more than a whole-number sample can hold. */
const LOWERED_PEAK = 0.999;

/** A song that is over full scale, as a decoded MP3 often is, stays so when stretched. Whole-number samples would clip. */
function fitToFullScale(channels: readonly Float32Array[]): number {
  let peak = 1;
  for (const channel of channels) for (let i = 0; i < channel.length; i++) peak = Math.max(peak, Math.abs(channel[i]));
  if (peak === 1) return 0;
  const excess = peak / LOWERED_PEAK;
  for (const channel of channels) for (let i = 0; i < channel.length; i++) channel[i] /= excess;
  return 20 * Math.log10(excess);
}

/** Stretches a file into a WAV file. It gives the new length in ms, and the dB by which the level had to drop. */
export async function stretchFile(job: StretchJob, watcher: Watcher): Promise<{ duration: number; lowered: number }> {
  const { rate, pitchShiftCents, output } = job;
  const onProgress = (fraction: number): void => watcher.progress(DECODING_SHARE + fraction * (1 - DECODING_SHARE));
  const { channels, sampleRate } = await stretch(await readWhole(job, watcher), { rate, pitchShiftCents, onProgress });
  const lowered = output.bits === 32 ? 0 : fitToFullScale(channels);
  const { length } = channels[0];
  const blocks = Array.from({ length: Math.ceil(length / WRITTEN_AT_ONCE) || 1 }, (_, n) => ({
    channels: cut(channels, n * WRITTEN_AT_ONCE, (n + 1) * WRITTEN_AT_ONCE),
    sampleRate,
  }));
  await writeWav(output, blocks);
  return { duration: (1000 * length) / sampleRate, lowered };
}
