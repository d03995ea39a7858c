import type { BeatGrid } from '../time/beat-grid.js';
import type { PlayheadView } from '../time/playhead.js';
import { countWhile } from '../time/search.js';
import { audioTimeAlong, positionAlong } from '../time/segment.js';

/** Song positions between which the beats of a grid run evenly. `beat` counts from bar 1, and is that at `from`. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly beat: number;
  readonly tempo: number;
}

/** Times between which the beats are heard to run evenly. `tempo` includes the rate. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly beat: number;
  readonly tempo: number;
  /** Whether the position is only observed, as a media element's is, and so is corrected in small jumps. */
  readonly estimated: boolean;
}

/** A stop's own beat sounds as the stop begins, so the count runs this far (ms) into it. */
const INTO_STOP = 0.2;

/** The stretches of a grid from bar 1 on, in order. Stops are the gaps between them. */
export function stretchesOf(grid: BeatGrid): Stretch[] {
  const { beats, changes, pickup } = grid.toJSON();
  const turns = beats ? beats.map((_, beat) => beat) : changes.flatMap(({ beat, skip = 0 }) => [beat, beat + skip]);
  const knots = [...new Set([pickup, ...turns.filter((beat) => beat > pickup)])].sort((a, b) => a - b);
  return knots.flatMap((knot, i) => {
    const from = grid.positionOf(knot);
    const next = knots[i + 1] ?? knot + 1;
    const to = i + 1 < knots.length ? grid.positionOf(next) : Infinity;
    const { tempo } = grid.at(from);
    const beat = knot - pickup;
    // Skipped beats take no time, so they have no stretch, unless the first of them is a stop's.
    if (grid.positionOf((knot + next) / 2) === to)
      return to > from ? { from, to: Math.min(to, from + INTO_STOP), beat, tempo } : [];
    const stop = grid.positionOf(next) - from - ((next - knot) * 60_000) / tempo;
    if (stop < INTO_STOP) return { from, to, beat, tempo };
    return [
      { from, to: from + INTO_STOP, beat, tempo },
      { from: from + stop + INTO_STOP, to, beat: beat + (INTO_STOP * tempo) / 60_000, tempo },
    ];
  });
}

/** The pieces between two audio times. There are none at rest, in reverse or before bar 1. */
export function* piecesOf(
  stretches: Stretch[],
  playhead: PlayheadView,
  from: number,
  to: number,
): Generator<Piece, void> {
  for (const span of playhead.spans(from)) {
    if (span.audioTime >= to) return;
    if (span.rate <= 0) continue;
    const [first, last] = [Math.max(from, span.audioTime), Math.min(to, span.end)];
    const position = positionAlong(span, first);
    for (let i = countWhile(stretches.length, (k) => stretches[k].to <= position); i < stretches.length; i++) {
      const stretch = stretches[i];
      const start = Math.max(first, audioTimeAlong(span, stretch.from));
      const end = Math.min(last, audioTimeAlong(span, stretch.to));
      if (start >= last) break;
      const beat = stretch.beat + ((positionAlong(span, start) - stretch.from) * stretch.tempo) / 60_000;
      if (end > start)
        yield { start, end, beat, tempo: stretch.tempo * span.rate, estimated: span.since !== undefined };
    }
  }
}
