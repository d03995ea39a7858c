import type { BeatGrid } from 'beatlock';
import { type Draft, silentSync } from './draft.js';

/** The song is rehearsed in parts of this many ms, each when it first comes into view. */
const PART = 4000;
/** A part is cut short after this many ticks, so that cues which tick every millisecond cannot hold up the page. */
const MAX_TICKS = 20_000;

/** Finds where a draft's cues tick by playing them on a manual clock, so that what is drawn is what will be played. */
export class Rehearsal {
  readonly draft: Draft;
  readonly grid: BeatGrid | null;
  /** For each part that has been asked for, the positions of each cue's ticks. */
  readonly #parts = new Map<number, number[][]>();

  constructor(draft: Draft, grid: BeatGrid | null) {
    this.draft = draft;
    this.grid = grid;
  }

  /** The positions of one cue's ticks around a range, in order. A part that is new is empty until the next frame. */
  ticksOf(cue: number, from: number, to: number): number[] {
    const positions: number[] = [];
    for (let part = Math.floor(from / PART); part * PART < to; part++) {
      positions.push(...(this.#parts.get(part) ?? this.#play(part))[cue]);
    }
    return positions;
  }

  #play(part: number): number[][] {
    const ticks = this.draft.names.map((): number[] => []);
    let count = 0;
    const settings = this.draft.calling((cue, { position }) => {
      ticks[cue].push(position);
      count++;
      if (count === MAX_TICKS) sync.dispose();
    });
    // The speed, the offset and the drums move no tick, so they are left out.
    const { sync, clock } = silentSync({
      ...settings,
      grid: this.grid,
      howl: {},
      offset: 0,
      hits: false,
      sections: false,
    });
    sync.seek(part * PART);
    sync.play();
    clock.advance(PART).finally(() => sync.dispose());
    this.#parts.set(part, ticks);
    return ticks;
  }
}
