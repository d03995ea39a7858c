import { Playhead, wrapTime } from './playhead.js';
import { audioTimeAlong, INSTANT, type Segment } from './segment.js';

/**
 * The segment `start`, followed by all that will happen if nobody interferes: the last pass of a counted loop, and then
 * the song's end, or its repeat. `start` must not be in reverse.
 */
export function foresee(start: Segment, duration: number, repeat: boolean): Segment[] {
  const { loop, rate } = start;
  if (!rate || loop?.wraps === Infinity) return [start];
  if (loop) {
    const last: Segment = { audioTime: wrapTime(start, loop, loop.wraps), position: loop.from, rate, arrival: 'loop' };
    return [start, ...foresee(last, duration, repeat)];
  }
  if (duration === Infinity) return [start];
  if (repeat) return [{ ...start, loop: { from: 0, to: duration, wraps: Infinity, whole: true } }];
  return [start, { audioTime: audioTimeAlong(start, duration), position: duration, rate: 0, arrival: 'end' }];
}

/** `segments` up to the first of `next`, and `next` from there on. */
export function divert(segments: Segment[], next: Segment[]): Segment[] {
  return [...segments.filter(({ audioTime }) => audioTime < next[0].audioTime - INSTANT), ...next];
}

/** `segments`, ending where they first get to the position `end`, if they do. */
export function endingAt(segments: Segment[], end: number | undefined): Segment[] {
  const playhead = new Playhead(segments);
  const audioTime = playhead.timeOf(end ?? Number.NaN, segments[0].audioTime);
  if (audioTime === Infinity) return segments;
  return divert(segments, [{ ...playhead.continuedAt(audioTime), position: end as number, rate: 0, arrival: 'end' }]);
}

/** A seek that waits for a line of the grid, such as the next bar line. */
export interface Jump {
  readonly to: number;
  /** The position of the first line at or after a position. */
  lineFrom(position: number): number;
}

/** When a jump is made: on the next line that is played, or if none will be, at the end of an endless loop or of the song. */
export function timeOfJump(playhead: Playhead, after: number, { lineFrom }: Jump, duration: number): number {
  const { position, loop } = playhead.continuedAt(after);
  const time = Math.min(...[position, loop?.from ?? 0].map((from) => playhead.timeOf(lineFrom(from), after)));
  return time < Infinity ? time : playhead.timeOf(loop?.wraps === Infinity ? loop.to : duration, after);
}
