import { BeatGrid, type Moment } from './beat-grid.js';
import type { GridChange } from './grid-data.js';

/**
 * A grid of one tempo that agrees with a moment of live music, and goes on from it in bars of `meter` beats. The beats
 * that came before are shared out evenly among the bars that came before.
 */
export function gridThrough(moment: Omit<Moment, 'phase' | 'barPhase'>, meter: number): BeatGrid {
  const { position, beat, bar, beatInBar, tempo } = moment;
  const firstBeat = position - (beat * 60_000) / tempo;
  const barStart = Math.floor(beat) + 1 - Math.max(1, beatInBar);
  const earlierBars = Math.min(bar - 1, barStart);
  const changes: GridChange[] = [{ beat: 0, tempo }];
  if (earlierBars < 1) {
    // The remainder of a negative number is negative, so a bar is added before it is taken again.
    const firstBarLine = ((barStart % meter) + meter) % meter;
    const pickup = bar < 1 || barStart < 0 ? firstBarLine : barStart;
    return BeatGrid.fromChanges([{ beat: 0, tempo, signature: `${meter}/4` }], { firstBeat, pickup });
  }
  const length = Math.floor(barStart / earlierBars);
  const longerBars = barStart % earlierBars;
  changes.push(
    { beat: 0, signature: `${length + 1}/4` },
    { beat: longerBars * (length + 1), signature: `${length}/4` },
    { beat: barStart, signature: `${meter}/4` },
  );
  return BeatGrid.fromChanges(changes, { firstBeat });
}
