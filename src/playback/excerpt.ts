import type { Segment } from '../time/segment.js';

/** Long enough to take the click out of a cut, and too short to blur an attack. */
export const FADE_FRAMES = 64;

/** Audio to play from. Its first frame is at the song position `start`. */
export interface Excerpt {
  readonly buffer: AudioBuffer;
  readonly start: number;
}

/** A stretch of the playhead that one source node plays. */
export interface Part extends Segment {
  readonly audio: Excerpt;
}
