import { median } from '../time/median.js';
import type { Loop } from '../time/segment.js';

/** Long enough to take the click out of a cut, and too short to blur an attack. */
export const FADE_FRAMES = 64;
/** The frames that are kept ahead of a loop: enough to fade into it at the highest rate. */
const RUN_UP = 64 * FADE_FRAMES;

/** Audio to play from. Its first frame is at the song position `start`. */
export interface Excerpt {
  readonly buffer: AudioBuffer;
  readonly start: number;
}

/**
 * A copy of a loop that wraps without a click: its last frames fade into those that lead up to its start. The start
 * itself is untouched, so an attack there stays sharp.
 */
export function loopExcerpt(song: AudioBuffer, loop: Loop): Excerpt {
  const { sampleRate, numberOfChannels } = song;
  const [from, to] = [loop.from, loop.to].map((ms) => Math.round((ms * sampleRate) / 1000));
  const first = Math.max(0, from - RUN_UP);
  const buffer = new AudioBuffer({ length: to - first, numberOfChannels, sampleRate });
  const fade = Math.min(FADE_FRAMES, to - from);
  for (let channel = 0; channel < numberOfChannels; channel++) {
    const samples = buffer.getChannelData(channel);
    song.copyFromChannel(samples, channel, first);
    const [start, end] = [from - first, samples.length];
    // Nothing leads up to the song's first sample. Of the levels from silence to that one, this is the nearest.
    const beforeSong = median([0, samples[0], samples[end - 1]]);
    for (let back = 1; back <= fade; back++) {
      const share = 1 - (back - 1) / fade;
      samples[end - back] += share * ((samples[start - back] ?? beforeSong) - samples[end - back]);
    }
  }
  return { buffer, start: (first * 1000) / sampleRate };
}
