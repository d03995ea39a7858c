import { wrapTime } from './playhead.js';
import { audioTimeAlong, type Segment } from './segment.js';

/** `start`, which is not in reverse, and what follows it unaided: the last pass of a counted loop, then a repeat or the end. */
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
