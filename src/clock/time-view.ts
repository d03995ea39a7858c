import type { BeatGrid } from '../time/beat-grid.js';
import type { Playhead, PlayheadView } from '../time/playhead.js';
import { type Clock, skewBetween } from './clock.js';
import { outputClockOf } from './output-clock.js';

/**
 * Where the music is and will be, in the audio time of one AudioContext. A sync and a live listener each give one from
 * `timeView()`. It holds until their next `change` event.
 *
 * @example
 * const view = sync.timeView();
 * const position = view?.playhead.positionAt(view.audioTimeAt(event.timeStamp));
 */
export interface TimeView {
  /** Where the beats fall among the song positions. Null while they are unknown. */
  readonly grid: BeatGrid | null;
  /** The song position at each audio time. */
  readonly playhead: PlayheadView;
  /** False while audio time stands still, as it does when the context is suspended. */
  readonly running: boolean;
  /**
   * The seconds that have been added to this source's audio times in all. A media element keeps its own time, and goes
   * on while the context is suspended, so it is put back in step now and then. If you keep an audio time from one view
   * to the next, add the difference between their adjustments. It is 0 for decoded audio in its own context.
   */
  readonly adjustment: number;
  /** The audio time that is heard now, or at a `performance.now()` time, allowing for the source's `offset`. */
  audioTimeAt(timeStamp?: number): number;
}

/** Music that can be looked ahead in: an `AudioSync`, a `Deck` or a live listener. */
export interface TimeSource {
  /** The present view, or null while there is nothing to follow. Its times are those of `context`, if one is given. */
  timeView(context?: AudioContext): TimeView | null;
  /** Adds a listener for when the last view no longer holds, and returns the function that removes it. */
  on(event: 'change', listener: () => void): () => void;
}

/** A playhead with the clock that it runs on. `offset` is the seconds by which the user wants everything later. */
export interface Course {
  readonly clock: Pick<Clock, 'running' | 'adjustment' | 'heard' | 'heardAt'>;
  readonly playhead: Playhead;
  readonly offset: number;
}

/** The view of a course, in its own audio time or in that of another context. */
export function viewOf(grid: BeatGrid | null, { clock, playhead, offset }: Course, other?: AudioContext): TimeView {
  const skew = other ? skewBetween(clock, outputClockOf(other)) : 0;
  return {
    grid,
    playhead: playhead.shifted(skew),
    running: clock.running,
    adjustment: clock.adjustment + skew,
    audioTimeAt: (timeStamp) => (timeStamp === undefined ? clock.heard() : clock.heardAt(timeStamp)) + skew - offset,
  };
}
