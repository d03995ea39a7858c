import type { TimeView } from '../../clock/time-view.js';
import { linesBetween, type Ruler } from '../lines.js';

/** A line of the grid that is still to be played. */
export interface Upcoming {
  readonly position: number;
  readonly audioTime: number;
}

/** A start needs at least this much warning: in seconds, and in the device's buffers. */
const LEAST_WARNING = 0.005;
const WARNING_BUFFERS = 1.5;

/** The earliest audio time at which a source can be relied on to start. The context renders a device buffer at once. */
export function soonest({ currentTime, baseLatency = 0 }: AudioContext): number {
  return currentTime + Math.max(LEAST_WARNING, WARNING_BUFFERS * baseLatency);
}

/** The lines that the song will play between two audio times, lazily and through its loops. */
export function* upcoming(view: TimeView | null, ruler: Ruler, start: number, end: number): Generator<Upcoming, void> {
  if (!view?.grid) return;
  for (const { from, to, audioTimeOf } of view.playhead.runs(start, end)) {
    for (const position of linesBetween(ruler, view.grid, from, to))
      yield { position, audioTime: audioTimeOf(position) };
  }
}
