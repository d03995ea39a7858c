import { checkChannels, checkSampleRate } from '../analysis/options.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject, checkOptional } from '../check/values.js';
import { nextTask } from '../workers/next-task.js';
import { ResampledWindow } from './dsp/resampled-window.js';
import { Stretcher } from './dsp/stretcher.js';
import { checkPitchOptions, PITCH_KEYS, type PitchOptions, STRETCH_RANGE, shiftOf } from './pitch-options.js';
import { stretcherModule } from './wasm.js';

/** Decoded audio: an array of samples for each channel, all of one length. */
export interface StretchAudio {
  channels: Float32Array[];
  sampleRate: number;
}

/** Options of `stretch`. */
export interface StretchOptions extends PitchOptions {
  /** The speed, from 0.25 to 4. Default 1. */
  rate?: number;
  /** Cancels the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called with a fraction that rises to 1. */
  onProgress?: (fraction: number) => void;
}

/** How long (ms) the work may hold the thread at a time. */
const SLICE = 10;

/**
 * Changes the speed and the pitch of audio, each without the other. The result has exactly `length / rate` frames,
 * rounded. The work is done in short slices, so that a page stays responsive.
 */
export async function stretch(audio: Readonly<StretchAudio>, options: StretchOptions = {}): Promise<StretchAudio> {
  checkObject('audio', audio);
  checkChannels(audio.channels);
  checkSampleRate(audio.sampleRate);
  checkKeys('stretch()', options, ['rate', ...PITCH_KEYS, 'signal', 'onProgress']);
  const { channels, sampleRate } = audio;
  const { rate = 1, signal, onProgress } = options;
  checkNumber('rate', rate, ...STRETCH_RANGE);
  checkOptional('onProgress', onProgress, 'function');
  const pitch = checkPitchOptions(options);
  signal?.throwIfAborted();
  if (rate === 1 && !pitch.pitchShiftCents) {
    onProgress?.(1);
    return { channels: channels.map((channel) => new Float32Array(channel)), sampleRate };
  }

  const stretcher = new Stretcher(await stretcherModule()).configure(channels.length, sampleRate, pitch.quality, false);
  const shift = shiftOf(pitch);
  const sources = channels.map((channel) => new ResampledWindow(channel, shift.pitch));
  const stretchRate = rate / shift.pitch;
  stretcher.tune(stretchRate, shift);
  const { hop, window, inputLatency, outputLatency } = stretcher;
  const length = Math.round(channels[0].length / rate);
  const stretched = channels.map(() => new Float32Array(length));
  let deadline = performance.now() + SLICE;
  // The first hops only build up the overlap that frame 0 needs.
  for (let frame = -hop * Math.ceil(window / hop); frame < length; frame += hop) {
    const start = Math.round((frame + outputLatency) * stretchRate) + inputLatency - window;
    for (const [i, source] of sources.entries()) source.moveTo(start, stretcher.input[i]);
    stretcher.aim();
    stretcher.render(hop);
    if (frame < 0) continue;
    for (const [i, channel] of stretched.entries())
      channel.set(stretcher.output[i].subarray(0, Math.min(hop, length - frame)), frame);
    if (performance.now() < deadline) continue;
    onProgress?.(frame / length);
    await nextTask();
    signal?.throwIfAborted();
    deadline = performance.now() + SLICE;
  }
  onProgress?.(1);
  return { channels: stretched, sampleRate };
}
