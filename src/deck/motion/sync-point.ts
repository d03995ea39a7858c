// When something that is to be done in time with the music is done. Starts, jumps, loops, changes of a stem and
// crossfades all wait by this one rule:
//
// 1. It is done when the song is next at the right phase of the quantum.
// 2. If a loop or the end of the song keeps that from coming, the phase is kept in the largest unit in which it does come:
//    the bar, the beat, or a half, quarter or eighth of a beat.
// 3. If none of those comes, it is done when the loop wraps or the song ends.
// 4. While the song is paused, reversed or scratched, it goes on waiting.
import type { PlayheadView } from '../../time/playhead.js';
import { EPSILON } from '../../time/search.js';
import { audioTimeAlong, INSTANT, positionAlong, type Span } from '../../time/segment.js';
import { type MovingGrid, playingRateOn } from './moving-grid.js';
import { countAt, unitsOf, wrap } from './quantum.js';

/** A place in the music that comes round again and again: `phase` beats into each `quantum` of beats. */
export interface SyncPoint {
  readonly quantum: number;
  readonly phase: number;
}

/** Loop points are rounded to whole samples, which may put a line this many ms outside the loop that starts on it. */
const ROUNDING = 0.05;
/** How long (s) before the end of a song the last chance is, so that it comes before the end and not with it. */
const LAST_MOMENT = 100 * INSTANT;

/** A loop with no more passes left than this is waited out. */
const FEW_PASSES = 4;

/** The spans that are really played from `after` on. A loop that goes on for long is left after its first whole pass. */
function* playedSpans(playhead: PlayheadView, after: number): Generator<Span, void> {
  let wraps = 0;
  for (const span of playhead.spans(after)) {
    const isWrap = (span.arrival === 'loop' || span.arrival === 'repeat') && span.audioTime > after;
    if (isWrap && (span.loop?.wraps ?? 0) >= FEW_PASSES && ++wraps > 1) return;
    if (playingRateOn(span) > 0) yield span;
  }
}

/** The first audio time from `after` on at which a song is at a sync point, or undefined if it never will be. */
function timeOfPhase(song: Omit<MovingGrid, 'rate'>, after: number, point: SyncPoint): number | undefined {
  const { grid, playhead, factor } = song;
  for (const span of playedSpans(playhead, after)) {
    const start = Math.max(span.audioTime, after);
    const from = positionAlong(span, start) - (span.arrival && start === span.audioTime ? ROUNDING : 0);
    const beats = wrap(point.phase - countAt(grid, from) * factor, point.quantum) / factor;
    const time = audioTimeAlong(span, grid.positionOf(grid.beatAt(from) + beats));
    if (time < span.end - EPSILON) return Math.max(start, time);
  }
}

/** When the song next wraps, or just before it ends. Infinity if it does neither. */
function lastChance(playhead: PlayheadView, after: number): number {
  let wasPlaying = false;
  let wraps = 0;
  for (const span of playhead.spans(after)) {
    if (span.arrival && wasPlaying) return Math.max(after, span.audioTime - (span.arrival === 'end' ? LAST_MOMENT : 0));
    // A loop that is played in reverse has no end either.
    if (span.arrival && ++wraps > 1) break;
    wasPlaying = playingRateOn(span) > 0;
  }
  return Infinity;
}

/** When something that waits for a sync point is done, from `after` on, by the rule above. Infinity while it is held. */
export function timeOfSyncPoint(song: Omit<MovingGrid, 'rate'>, after: number, { quantum, phase }: SyncPoint): number {
  for (const unit of unitsOf(song.grid, quantum)) {
    const time = timeOfPhase(song, after, { quantum: unit, phase });
    if (time !== undefined) return time;
  }
  return lastChance(song.playhead, after);
}
