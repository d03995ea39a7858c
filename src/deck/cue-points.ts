import { invalid } from '../check/invalid.js';
import { unknownName } from '../check/keys.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { parseTime, type Time } from '../time/notation.js';
import { gridFor } from './loops.js';

/** The named positions of a deck's song. */
export class CuePoints {
  readonly #deck: AudioSync;
  readonly #points = new Map<string, number>();

  constructor(deck: AudioSync) {
    this.#deck = deck;
  }

  get all(): Record<string, number> {
    return Object.fromEntries(this.#points);
  }

  /** Without a `time` it is what is being heard, or with `onBeat` the nearest beat. Null removes the name. */
  set(name: string, time: Time | null | undefined, onBeat: boolean): void {
    if (typeof name !== 'string') throw invalid('The name of a cue point', 'a string', name);
    if (time === null) return void this.#points.delete(name);
    const place = parseTime('time', time ?? this.#here(onBeat));
    this.#points.set(
      name,
      typeof place === 'number' ? place : gridFor('A cue point at a bar', this.#deck).resolve(place),
    );
  }

  positionOf(name: string): number {
    if (!this.#points.size) throw new Error('This deck has no cue points; call setCuePoint() first');
    const position = this.#points.get(name);
    if (position === undefined) throw unknownName('cuePoints', String(name), [...this.#points.keys()]);
    return position;
  }

  #here(onBeat: boolean): number {
    const { grid } = this.#deck;
    const { position } = this.#deck.now();
    if (!onBeat || !grid) return position;
    const nearest = grid.nearest(position);
    // A beat before the song starts would make the jump to it a count-in.
    return nearest < 0 && position >= 0 ? grid.positionOf(grid.beatAt(nearest) + 1) : nearest;
  }
}
