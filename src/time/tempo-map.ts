import type { GridJSON } from './grid-data.js';
import { EPSILON, lastOrFirst } from './search.js';

/** A straight stretch of the map. It sounds `beat` at `position`, rests for `stop` ms, and goes on at `tempo`. */
interface Stretch {
  readonly beat: number;
  readonly position: number;
  readonly tempo: number;
  readonly stop: number;
}

/** Beats to song positions and back. The first and last tempos carry on for ever. */
export class TempoMap {
  readonly #stretches: Stretch[];

  constructor({ beats, firstBeat = 0, changes }: GridJSON) {
    if (beats) {
      this.#stretches = beats
        .slice(1)
        .map((next, beat) => ({ beat, position: beats[beat], tempo: 60_000 / (next - beats[beat]), stop: 0 }));
      return;
    }
    this.#stretches = [{ beat: 0, position: firstBeat, tempo: 0, stop: 0 }];
    for (const { beat, tempo, stop = 0 } of changes) {
      const last = this.#stretches[this.#stretches.length - 1];
      const merged = beat === last.beat;
      const position = merged ? last.position : this.positionOf(beat);
      if (merged) this.#stretches.pop();
      this.#stretches.push({ beat, position, tempo: tempo ?? last.tempo, stop: stop + (merged ? last.stop : 0) });
    }
  }

  #at(position: number): Stretch {
    return lastOrFirst(this.#stretches, (stretch) => stretch.position <= position + EPSILON);
  }

  /** The beat of a stop sounds as the stop begins. */
  positionOf(beat: number): number {
    const stretch = lastOrFirst(this.#stretches, (other) => other.beat <= beat);
    const beats = beat - stretch.beat;
    return stretch.position + (beats > EPSILON ? stretch.stop : 0) + (beats * 60_000) / stretch.tempo;
  }

  beatAt(position: number): number {
    const stretch = this.#at(position);
    const ms = position - stretch.position;
    return stretch.beat + ((ms > 0 ? Math.max(0, ms - stretch.stop) : ms) * stretch.tempo) / 60_000;
  }

  /** During a stop, the tempo that follows it. */
  tempoAt(position: number): number {
    return this.#at(position).tempo;
  }
}
