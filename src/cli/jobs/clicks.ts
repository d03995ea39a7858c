import type { BeatGrid } from '../../time/beat-grid.js';
import { CLOSEST_CLICKS } from '../limits.js';

/** One click of the metronome. */
export interface Click {
  /** Milliseconds into the song. */
  position: number;
  downbeat: boolean;
}

/** The two add up to 1, so that a song at full level does not clip. */
const SONG_GAIN = 0.55;
const CLICK_GAIN = 0.45;
const CLICK_SECONDS = 0.02;
const DECAY_SECONDS = 0.004;
const BEAT_HZ = 1000;
const DOWNBEAT_HZ = 1500;

/** Endless clicks from the grid's first beat, or from the start of the song: one on each quarter note of each bar. */
export function* clicksOf(grid: BeatGrid): Generator<Click, never> {
  const start = Math.max(0, grid.firstBeat);
  const barLine = (bar: number): number => grid.beatAt(grid.resolve({ bar, beatInBar: 1 }));
  let previous = -Infinity;
  for (let { bar } = grid.at(start); ; bar++) {
    const [from, to] = [barLine(bar), barLine(bar + 1)];
    const first = Math.max(0, Math.floor(grid.beatAt(start) - from));
    for (let n = first; n === first || from + n < to; n++) {
      const position = grid.positionOf(from + n);
      // This is also what ends the loop for a grid whose numbers are too large to count with.
      if (!(position - previous >= CLOSEST_CLICKS)) {
        throw new Error(`the grid has beats less than ${CLOSEST_CLICKS} ms apart, which cannot be heard as clicks`);
      }
      previous = position;
      if (position > start - 0.001) yield { position, downbeat: n === 0 };
    }
  }
}

/** Mixes clicks into a song that arrives in blocks. */
export class ClickMixer {
  readonly #clicks: Generator<Click, never>;
  #next: Click;
  #done = 0;
  /** How many clicks have been mixed in whole. */
  count = 0;

  constructor(grid: BeatGrid) {
    this.#clicks = clicksOf(grid);
    this.#next = this.#clicks.next().value;
  }

  /** The next block with its clicks. Each starts at its loudest, on the sample nearest to its beat. */
  mix(channels: readonly Float32Array[], sampleRate: number): Float32Array[] {
    const mixed = channels.map((channel) => channel.map((sample) => sample * SONG_GAIN));
    const { length } = channels[0];
    for (;;) {
      const start = Math.round((this.#next.position * sampleRate) / 1000) - this.#done;
      const end = start + Math.floor(CLICK_SECONDS * sampleRate);
      const radians = 2 * Math.PI * (this.#next.downbeat ? DOWNBEAT_HZ : BEAT_HZ);
      for (let i = Math.max(0, start); i < Math.min(end, length); i++) {
        const seconds = (i - start) / sampleRate;
        const sample = CLICK_GAIN * Math.cos(radians * seconds) * Math.exp(-seconds / DECAY_SECONDS);
        for (const channel of mixed) channel[i] += sample;
      }
      if (end > length) break;
      this.#next = this.#clicks.next().value;
      this.count++;
    }
    this.#done += length;
    return mixed;
  }
}
