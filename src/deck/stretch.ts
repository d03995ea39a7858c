import { checkChannels, checkSampleRate } from '../analysis/options.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject, checkOptional } from '../check/values.js';
import { nextTask } from '../workers/next-task.js';
import { CHUNK, Stretcher, TRAJECTORY } from './dsp/stretcher.js';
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

/** Gives a stretcher all that it wants of `channels`, with silence before and after them. */
function feed(stretcher: Stretcher, channels: readonly Float32Array[]): void {
  for (let count = stretcher.framesWanted; count; count = stretcher.framesWanted) {
    const start = stretcher.trajectory[TRAJECTORY.fed];
    for (const [i, input] of stretcher.input.entries()) {
      input.fill(0, 0, count);
      if (start + count > 0) input.set(channels[i].subarray(Math.max(0, start), start + count), Math.max(0, -start));
    }
    stretcher.feed(count);
  }
  if (stretcher.hasOverflowed)
    throw new RangeError('The samples are too large to stretch; scale them to about ±1 first');
}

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

  const stretcher = new Stretcher(await stretcherModule(), channels.length, sampleRate);
  stretcher.setSteadyTrajectory(rate, shiftOf(pitch), pitch.quality);
  stretcher.start();
  const length = Math.round(channels[0].length / rate);
  const stretched = channels.map(() => new Float32Array(length));
  let deadline = performance.now() + SLICE;
  // The output is one chunk behind the trajectory.
  for (let frame = -CHUNK; frame < length; frame += CHUNK) {
    stretcher.trajectory[TRAJECTORY.position] = (frame + CHUNK) * rate;
    feed(stretcher, channels);
    stretcher.render();
    if (frame < 0) continue;
    for (const [i, output] of stretcher.output.entries())
      stretched[i].set(frame + CHUNK > length ? output.subarray(0, length - frame) : output, frame);
    if (performance.now() < deadline) continue;
    onProgress?.(frame / length);
    await nextTask();
    signal?.throwIfAborted();
    deadline = performance.now() + SLICE;
  }
  onProgress?.(1);
  return { channels: stretched, sampleRate };
}
