import type { GridJSON } from './grid-data.js';
import { EPSILON, lastOrFirst } from './search.js';

/**
 * A part of the song at one tempo. It sounds `beat` at `position`, waits for `stop` ms, and goes on at `tempo` from the
 * beat `landing`, which is `beat` unless some are skipped.
 */
interface TempoRegion {
  readonly beat: number;
  readonly position: number;
  readonly tempo: number;
  readonly stop: number;
  readonly landing: number;
}

/** Beats to song positions and back. The first and last tempos carry on for ever. */
export class TempoMap {
  readonly #regions: TempoRegion[];

  constructor({ beats, firstBeat = 0, changes }: Pick<GridJSON, 'beats' | 'firstBeat' | 'changes'>) {
    if (beats) {
      this.#regions = beats.slice(1).map((next, beat) => ({
        beat,
        position: beats[beat],
        tempo: 60_000 / (next - beats[beat]),
        stop: 0,
        landing: beat,
      }));
      return;
    }
    this.#regions = [{ beat: 0, position: firstBeat, tempo: 0, stop: 0, landing: 0 }];
    for (const { beat, tempo, stop = 0, skip = 0 } of changes) {
      const last = this.#regions[this.#regions.length - 1];
      const merged = beat === last.beat;
      const position = merged ? last.position : this.positionOf(beat);
      if (merged) this.#regions.pop();
      // A change among skipped beats does not end the skip.
      const landing = Math.max(beat + skip, last.landing);
      this.#regions.push({
        beat,
        position,
        tempo: tempo ?? last.tempo,
        stop: stop + (merged ? last.stop : 0),
        landing,
      });
    }
  }

  #at(position: number): TempoRegion {
    return lastOrFirst(this.#regions, (region) => region.position <= position + EPSILON);
  }

  /** The beat of a stop sounds as the stop begins. */
  positionOf(beat: number): number {
    const region = lastOrFirst(this.#regions, (other) => other.beat <= beat);
    const beats = beat - region.beat;
    const played = beats > 0 ? Math.max(0, beat - region.landing) : beats;
    return region.position + (beats > EPSILON ? region.stop : 0) + (played * 60_000) / region.tempo;
  }

  /** At the position of a skip, the beat on which it lands. */
  beatAt(position: number): number {
    const region = this.#at(position);
    const ms = position - region.position;
    const from = ms < region.stop - 2 * EPSILON ? region.beat : region.landing;
    return from + ((ms > 0 ? Math.max(0, ms - region.stop) : ms) * region.tempo) / 60_000;
  }

  /** During a stop, the tempo that follows it. */
  tempoAt(position: number): number {
    return this.#at(position).tempo;
  }
}
