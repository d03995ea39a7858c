import type { BeatGrid } from '../time/beat-grid.js';
import type { PlayheadView } from '../time/playhead.js';
import { countWhile } from '../time/search.js';
import { audioTimeAlong, positionAlong } from '../time/segment.js';

/** Song positions between which the beats of a grid run evenly. `beat` counts from bar 1, and is that at `from`. */
export interface TempoRegion {
  readonly from: number;
  readonly to: number;
  readonly beat: number;
  readonly tempo: number;
}

/** Times between which the beats are heard to run evenly. `tempo` includes the rate. */
export interface Passage {
  readonly start: number;
  readonly end: number;
  readonly beat: number;
  readonly tempo: number;
  /** Whether the position is only observed, as a media element's is, and so is corrected in small jumps. */
  readonly estimated: boolean;
}

/** A stop's own beat sounds as the stop begins, so the count runs this far (ms) into it. */
const INTO_STOP = 0.2;

/** The regions of a grid from bar 1 on, in order. Stops are the gaps between them. */
export function regionsOf(grid: BeatGrid): TempoRegion[] {
  const { beats, changes, pickup } = grid.toJSON();
  const changeBeats = beats
    ? beats.map((_, beat) => beat)
    : changes.flatMap(({ beat, skip = 0 }) => [beat, beat + skip]);
  const borders = [...new Set([pickup, ...changeBeats.filter((beat) => beat > pickup)])].sort((a, b) => a - b);
  return borders.flatMap((border, i) => {
    const from = grid.positionOf(border);
    const next = borders[i + 1] ?? border + 1;
    const to = i + 1 < borders.length ? grid.positionOf(next) : Infinity;
    const { tempo } = grid.at(from);
    const beat = border - pickup;
    // Skipped beats take no time, so they have no region, unless the first of them is a stop's.
    if (grid.positionOf((border + next) / 2) === to)
      return to > from ? { from, to: Math.min(to, from + INTO_STOP), beat, tempo } : [];
    const stop = grid.positionOf(next) - from - ((next - border) * 60_000) / tempo;
    if (stop < INTO_STOP) return { from, to, beat, tempo };
    return [
      { from, to: from + INTO_STOP, beat, tempo },
      { from: from + stop + INTO_STOP, to, beat: beat + (INTO_STOP * tempo) / 60_000, tempo },
    ];
  });
}

/** The passages between two audio times. There are none at rest, in reverse or before bar 1. */
export function* passagesOf(
  regions: TempoRegion[],
  playhead: PlayheadView,
  from: number,
  to: number,
): Generator<Passage, void> {
  for (const span of playhead.spans(from)) {
    if (span.audioTime >= to) return;
    if (span.rate <= 0) continue;
    const [first, last] = [Math.max(from, span.audioTime), Math.min(to, span.end)];
    const position = positionAlong(span, first);
    for (let i = countWhile(regions.length, (k) => regions[k].to <= position); i < regions.length; i++) {
      const region = regions[i];
      const start = Math.max(first, audioTimeAlong(span, region.from));
      const end = Math.min(last, audioTimeAlong(span, region.to));
      if (start >= last) break;
      const beat = region.beat + ((positionAlong(span, start) - region.from) * region.tempo) / 60_000;
      if (end > start) yield { start, end, beat, tempo: region.tempo * span.rate, estimated: span.since !== undefined };
    }
  }
}
