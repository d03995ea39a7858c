import { highest } from '../beats/curves.js';

/** A stroke is looked for at the same place this many bars away. */
const BARS_AWAY = [-2, -1, 1, 2];
/** A player repeats a stroke to within this many frames, 20 ms. */
const REACH = 2;
/** The weight of the other bars in judging a stroke that the network does not believe in. For a certain one it is 0. */
const OTHERS_WEIGHT = 0.6;

/**
 * Drummers repeat themselves, while the sounds that hide a stroke or imitate one change from bar to bar. So where the
 * network is in doubt, the bars around help to decide. A clear fill is kept, and a stroke that was left out is not invented.
 */
export class Groove {
  readonly #beats: readonly number[];
  readonly #meter: number;

  /** `beats` are in frames, and `meter` of them make a bar. With no beats, the groove changes nothing. */
  constructor(beats: readonly number[], meter: number) {
    this.#beats = beats;
    this.#meter = meter;
  }

  /** The chance of a stroke at `frame`, given the network's chances of that drum at every frame. */
  chanceAt(chances: Float32Array, frame: number): number {
    const [beats, own] = [this.#beats, chances[frame]];
    const beat = this.#beatBefore(frame);
    if (beat < 0 || beat + 1 >= beats.length) return own;
    const phase = (frame - beats[beat]) / (beats[beat + 1] - beats[beat]);
    let others = 0;
    for (const bars of BARS_AWAY) {
      const other = beat + bars * this.#meter;
      if (other < 0 || other + 1 >= beats.length) others += own;
      else {
        const place = Math.round(beats[other] + phase * (beats[other + 1] - beats[other]));
        others += chances[highest(chances, place - REACH, place + REACH)];
      }
    }
    return own * (others / BARS_AWAY.length / own) ** (OTHERS_WEIGHT * (1 - own));
  }

  /** The index of the last beat at or before a frame, or -1. */
  #beatBefore(frame: number): number {
    let [low, high] = [0, this.#beats.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#beats[middle] <= frame) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
