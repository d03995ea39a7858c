import { NOTE_COUNT } from './notes.js';

/** Smoothing factors are given for a frame of this many ms, and scaled to the time that really passed. */
const FRAME_MS = 1000 / 60;

/** The latest update of a spectrum, which its bands read. Times are fields because passing a float may allocate. */
export class Frame {
  readonly notes = new Float32Array(NOTE_COUNT);
  /** How many 60ths of a second all updates have spanned. */
  age = 0;
  /** How many of them the latest update spanned. */
  span = 0;
  /** In ms. */
  time = Number.NaN;

  /** The first update, and one whose clock went back as after a seek, count as one frame. */
  moveTo(time: number): void {
    this.span = time >= this.time ? (time - this.time) / FRAME_MS : 1;
    this.age += this.span;
    this.time = time;
  }
}
