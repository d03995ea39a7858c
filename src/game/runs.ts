import { dueFrom } from '../cues/plan.js';
import type { Playhead } from '../time/playhead.js';
import type { Span } from '../time/segment.js';

/** The song positions that one span plays forwards through: `from`, and up to `to`. */
export interface Run {
  readonly span: Span;
  readonly from: number;
  readonly to: number;
}

/** What is played between two times of the playhead's clock. Adjacent windows share no position and miss none. */
export function* runsOf(playhead: Playhead, start: number, end: number): Generator<Run, void> {
  for (const span of playhead.spans(start)) {
    if (span.audioTime >= end) return;
    if (span.rate > 0) yield { span, from: dueFrom(span, start), to: dueFrom(span, Math.min(end, span.end)) };
  }
}

/** Whether anything will be played after a time. */
export function movesAfter(playhead: Playhead, time: number): boolean {
  const [span] = playhead.spans(time);
  return span.rate !== 0 || span.end < Infinity;
}
