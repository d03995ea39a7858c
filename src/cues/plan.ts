import type { Playhead } from '../time/playhead.js';
import { type Arrival, audioTimeAlong, dueFrom } from '../time/segment.js';
import type { CueSheet } from './cue-sheet.js';
import type { Mark } from './lay-out.js';

/** A tick or an arrival, at a time of the playhead's clock. */
export interface Planned {
  readonly time: number;
  /** When it is called for, where that is after `time`: a player may be seen to have passed it only later. */
  readonly due?: number;
  readonly mark?: Mark;
  readonly arrival?: Arrival;
}

/** All that happens from the time `from` up to `to`, in order. Adjacent windows share nothing and miss nothing. */
export function* plan(sheet: CueSheet, playhead: Playhead, from: number, to: number): Generator<Planned, void> {
  for (const span of playhead.spans(from)) {
    if (span.audioTime >= to) return;
    if (span.arrival && span.audioTime >= from) yield { time: span.audioTime, arrival: span.arrival };
    // Nothing ticks at rest or in reverse.
    if (span.rate <= 0) continue;
    for (const mark of sheet.between(dueFrom(span, from), dueFrom(span, Math.min(to, span.end)))) {
      const time = audioTimeAlong(span, mark.position);
      yield { time, due: Math.max(time, span.audioTime), mark };
    }
  }
}

/** The earliest time from `from` on at which `plan` may find something, or Infinity if it never will. */
export function nextChance(sheet: CueSheet, playhead: Playhead, from: number): number {
  const [span] = playhead.spans(from);
  if (span.arrival && span.audioTime >= from) return span.audioTime;
  const mark = span.rate > 0 ? sheet.firstFrom(dueFrom(span, from)) : undefined;
  return Math.min(span.end, mark ? audioTimeAlong(span, mark.position) : Infinity);
}
