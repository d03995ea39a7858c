import type { AudioSync } from '../../sync/audio-sync.js';
import { audioTimeAlong } from '../../time/segment.js';
import { linesBetween, type Ruler } from '../lines.js';
import { runsOf } from '../runs.js';

/** A line of the grid that is still to be played. */
export interface Upcoming {
  readonly position: number;
  readonly audioTime: number;
}

/** The earliest audio time at which a source can be relied on to start. The context renders a device buffer at once. */
export function soonest({ currentTime, baseLatency = 0 }: AudioContext): number {
  return currentTime + Math.max(0.005, 1.5 * baseLatency);
}

/** The lines that the song will play between two audio times, lazily and through its loops. */
export function* upcoming(sync: AudioSync, ruler: Ruler, start: number, end: number): Generator<Upcoming, void> {
  const { course, grid } = sync;
  if (!course || !grid) return;
  // A media element's playhead has a clock of its own.
  const rendered = course.clock.rendered();
  const skew = course.clock.audioTimeOf(rendered) - rendered;
  for (const { span, from, to } of runsOf(course.playhead, start - skew, end - skew)) {
    for (const position of linesBetween(ruler, grid, from, to)) {
      yield { position, audioTime: audioTimeAlong(span, position) + skew };
    }
  }
}
