import { median } from '../time/median.js';
import { audioTimeAlong, type Loop, type Segment } from '../time/segment.js';
import { type Excerpt, FADE_FRAMES, type Part } from './excerpt.js';

/** The frames that are kept ahead of a loop: enough to fade into it at the highest rate. */
const RUN_UP = 64 * FADE_FRAMES;

/**
 * A copy of a loop that wraps without a click: its last frames fade into those that lead up to its start. The start
 * itself is untouched, so an attack there stays sharp.
 */
function loopExcerpt(song: AudioBuffer, loop: Loop): Excerpt {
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

/** Splits looping segments into parts: the loop is played from its own copy, and whatever leads up to it from the song. */
export class LoopParts {
  readonly #song: Excerpt;
  /** The latest loop, which is kept for changes of rate within it. */
  #latest: { from: number; to: number; audio: Excerpt } | undefined;

  constructor(song: Excerpt) {
    this.#song = song;
  }

  /** The segment lasts until the audio time `until`, and a part needs `fade` seconds to come in. */
  partsOf(segment: Segment, loop: Loop, until: number, fade: number): Part[] {
    if (this.#latest?.from !== loop.from || this.#latest.to !== loop.to) {
      this.#latest = { from: loop.from, to: loop.to, audio: loopExcerpt(this.#song.buffer, loop) };
    }
    const { audio } = this.#latest;
    const entry = audioTimeAlong(segment, loop.from);
    if (!audio.start || entry < segment.audioTime + 2 * fade) return [{ ...segment, audio }];
    const leadUp = { ...segment, loop: undefined, audio: this.#song };
    return entry < until
      ? [leadUp, { audioTime: entry, position: loop.from, rate: segment.rate, loop, audio }]
      : [leadUp];
  }
}
