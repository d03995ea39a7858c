import { sigmoid, vertex } from '../../analysis/beats/curves.js';
import { FRAME_MS } from '../../analysis/evidence/onset-features.js';

/** How many frames are remembered, about 20 s. It is a power of two, so that a mask can wrap an index. */
const FRAMES = 1024;
/** A beat is looked for within this share of a beat of where it should be. */
const REACH = 0.1;

/** A beat that has been heard. */
export interface PastBeat {
  /** Beats before the coming one, from 1. */
  back: number;
  /** In stream ms. */
  time: number;
  /** The probability that it was a beat. */
  strength: number;
  /** The log odds that it was a downbeat. */
  downbeat: number;
}

/** The network's settled view of the last frames, in which beats can be placed between frames. */
export class BeatHistory {
  readonly #beat = new Float32Array(FRAMES);
  readonly #downbeat = new Float32Array(FRAMES);
  #count: number;
  #start = 0;

  /** The first frame that is added has the number `first`. */
  constructor(first: number) {
    this.#count = first;
  }

  add(beat: number, downbeat: number): void {
    const at = this.#count++ & (FRAMES - 1);
    this.#beat[at] = beat;
    this.#downbeat[at] = downbeat;
  }

  /** Forgets the music. */
  reset(): void {
    this.#start = this.#count;
  }

  /** Walks back from a beat that is expected at `next`, taking the peak near each place where a beat should be. */
  before(next: number, period: number): PastBeat[] {
    const odds = (frame: number): number => this.#beat[frame & (FRAMES - 1)];
    const reach = Math.max(2, Math.round((REACH * period) / FRAME_MS));
    const oldest = Math.max(this.#start, this.#count - FRAMES) + 1;
    const beats: PastBeat[] = [];
    for (let back = 1, expected = next - period; expected / FRAME_MS >= oldest; back++, expected -= period) {
      const centre = Math.round(expected / FRAME_MS);
      if (centre + 2 >= this.#count) continue;
      let peak = centre;
      for (let at = Math.max(oldest, centre - reach); at <= Math.min(this.#count - 2, centre + reach); at++) {
        if (odds(at) > odds(peak)) peak = at;
      }
      const time = (peak + vertex(odds(peak - 1), odds(peak), odds(peak + 1))) * FRAME_MS;
      const strength = sigmoid(odds(peak));
      beats.push({ back, time, strength, downbeat: this.#downbeat[peak & (FRAMES - 1)] });
      // The walk follows the beats that it finds, as far as it believes them.
      expected += Math.min(1, 2 * strength) * (time - expected);
    }
    return beats;
  }
}
