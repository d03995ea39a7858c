import { MOST_HOURS } from '../../node/limits.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { EPSILON } from '../../time/search.js';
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

/** The first click at or after a song position: on a bar line, or on a quarter note counted from one. */
function clickFrom(grid: BeatGrid, from: number): Click {
  const { bar, beat } = grid.at(from);
  const [barBeat, nextBarBeat] = [bar, bar + 1].map((each) => grid.beatOf(each));
  const before = barBeat + Math.floor(beat - barBeat);
  const line = grid.positionOf(before) >= from - EPSILON ? before : Math.min(before + 1, nextBarBeat);
  const position = grid.positionOf(line);
  // Beats that are skipped share one click, which is a downbeat if a bar line is among them.
  return { position, downbeat: grid.resolve({ bar: grid.at(position).bar, beatInBar: 1 }) >= position - EPSILON };
}

/** Endless clicks from the grid's first beat, or from the start of the song. One too near the last is left out. */
export function* clicksOf(grid: BeatGrid): Generator<Click, never> {
  const tooClose = new Error(
    `the grid has beats less than ${CLOSEST_CLICKS} ms apart, which cannot be heard as clicks`,
  );
  // A chart may rush for a moment, for effect.
  if (Math.min(grid.tempo, grid.at(MOST_HOURS * 3_600_000).tempo) > 60_000 / CLOSEST_CLICKS) throw tooClose;
  for (let from = Math.max(0, grid.firstBeat); ; ) {
    const click = clickFrom(grid, from);
    // A grid's numbers can be too large to count with.
    if (!(click.position >= from - 0.001 && click.position + CLOSEST_CLICKS > click.position)) throw tooClose;
    yield click;
    from = click.position + CLOSEST_CLICKS;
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
