import { EPSILON } from './search.js';

/** Audio times (s) closer than this are the same. */
export const INSTANT = EPSILON / 1000;

/** A stretch of the song that repeats: on reaching `to`, playback returns to `from`. */
export interface Loop {
  readonly from: number;
  readonly to: number;
  /** How many returns are left. At least 1, and Infinity for an endless loop. */
  readonly wraps: number;
  /** Set when this is the whole track repeating, as opposed to a loop that the user placed. */
  readonly whole?: boolean;
}

/** How playback came to a point by itself: round a loop, round the whole track, by a jump that waited, or to the end. */
export type Arrival = 'loop' | 'repeat' | 'seek' | 'end';

/** From this audio time, at this song position, at this rate, until the next segment. */
export interface Segment {
  readonly audioTime: number;
  readonly position: number;
  /** 0 at rest, and negative in reverse. */
  readonly rate: number;
  readonly loop?: Loop;
  readonly arrival?: Arrival;
  /**
   * The position from which ticks are due, where that is not `position`. A player that can only observe its sound
   * corrects itself in small jumps, which must neither skip a tick nor repeat one.
   */
  readonly since?: number;
}

/** A straight part of a segment: all of it, or one pass of its loop. It lasts until the audio time `end`. */
export interface Span extends Segment {
  readonly end: number;
}

/** The song position at an audio time, along a straight line. */
export function positionAlong(line: Segment, audioTime: number): number {
  return line.rate ? line.position + (audioTime - line.audioTime) * line.rate * 1000 : line.position;
}

/** The audio time at a song position, along a straight line that is moving. */
export function audioTimeAlong(line: Segment, position: number): number {
  return line.audioTime + (position - line.position) / line.rate / 1000;
}

/** The song position from which a span's ticks are still to come at an audio time. */
export function dueFrom(span: Span, audioTime: number): number {
  const start = span.since ?? span.position;
  return audioTime <= span.audioTime ? start : Math.max(start, positionAlong(span, audioTime));
}
