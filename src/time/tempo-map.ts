import type { GridJSON } from './grid-data.js';
import { EPSILON, lastOrFirst } from './search.js';

/**
 * A straight stretch of the map. It sounds `beat` at `position`, rests for `stop` ms, and goes on at `tempo` from the
 * beat `landing`, which is `beat` unless some are skipped.
 */
interface Stretch {
  readonly beat: number;
  readonly position: number;
  readonly tempo: number;
  readonly stop: number;
  readonly landing: number;
}

/** Beats to song positions and back. The first and last tempos carry on for ever. */
export class TempoMap {
  readonly #stretches: Stretch[];

  constructor({ beats, firstBeat = 0, changes }: Pick<GridJSON, 'beats' | 'firstBeat' | 'changes'>) {
    if (beats) {
      this.#stretches = beats.slice(1).map((next, beat) => ({
        beat,
        position: beats[beat],
        tempo: 60_000 / (next - beats[beat]),
        stop: 0,
        landing: beat,
      }));
      return;
    }
    this.#stretches = [{ beat: 0, position: firstBeat, tempo: 0, stop: 0, landing: 0 }];
    for (const { beat, tempo, stop = 0, skip = 0 } of changes) {
      const last = this.#stretches[this.#stretches.length - 1];
      const merged = beat === last.beat;
      const position = merged ? last.position : this.positionOf(beat);
      if (merged) this.#stretches.pop();
      // A change among skipped beats does not end the skip.
      const landing = Math.max(beat + skip, last.landing);
      this.#stretches.push({
        beat,
        position,
        tempo: tempo ?? last.tempo,
        stop: stop + (merged ? last.stop : 0),
        landing,
      });
    }
  }

  #at(position: number): Stretch {
    return lastOrFirst(this.#stretches, (stretch) => stretch.position <= position + EPSILON);
  }

  /** The beat of a stop sounds as the stop begins. */
  positionOf(beat: number): number {
    const stretch = lastOrFirst(this.#stretches, (other) => other.beat <= beat);
    const beats = beat - stretch.beat;
    const played = beats > 0 ? Math.max(0, beat - stretch.landing) : beats;
    return stretch.position + (beats > EPSILON ? stretch.stop : 0) + (played * 60_000) / stretch.tempo;
  }

  /** At the position of a skip, the beat on which it lands. */
  beatAt(position: number): number {
    const stretch = this.#at(position);
    const ms = position - stretch.position;
    const from = ms < stretch.stop - 2 * EPSILON ? stretch.beat : stretch.landing;
    return from + ((ms > 0 ? Math.max(0, ms - stretch.stop) : ms) * stretch.tempo) / 60_000;
  }

  /** During a stop, the tempo that follows it. */
  tempoAt(position: number): number {
    return this.#at(position).tempo;
  }
}
