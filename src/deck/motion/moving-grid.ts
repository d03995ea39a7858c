import type { BeatGrid } from '../../time/beat-grid.js';
import type { PlayheadView } from '../../time/playhead.js';
import { INSTANT, type Segment, type Span } from '../../time/segment.js';

/** A grid with the playhead that moves along it, which together say when each beat is played. */
export interface MovingGrid {
  readonly grid: BeatGrid;
  readonly playhead: PlayheadView;
  /** The rate that it is set to, whether it is playing or not. */
  readonly rate: number;
  /** How many of the follower's beats go to one of its own. */
  readonly factor: number;
  /** Set for live music, whose beats are only estimates. */
  readonly isRough?: boolean;
}

/**
 * The rate at which a song is really playing along a span, or 0 if it is not. A deck says so on each of its spans, since a
 * hand or a brake also moves its record. Nothing else moves unless it plays.
 */
export function playingRateOn(span: Segment & { readonly playingRate?: number }): number {
  return span.playingRate ?? span.rate;
}

/** The span that goes on from an audio time. */
export function spanAt(playhead: PlayheadView, audioTime: number): Span {
  const [span] = playhead.spans(audioTime + 2 * INSTANT);
  return span;
}

/** Whether a song is really playing at an audio time, or stands still and has been told when to start. */
export function playsOrStarts({ playhead }: Pick<MovingGrid, 'playhead'>, audioTime: number): boolean {
  const span = spanAt(playhead, audioTime);
  const next = !span.rate && span.end < Infinity ? spanAt(playhead, span.end) : span;
  return playingRateOn(next) > 0;
}
