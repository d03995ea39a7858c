import { BeatGrid } from '../time/beat-grid.js';
import { signaturesThrough } from '../time/meter.js';
import type { Analysis, Findings } from './types.js';

function gridOf({ tempo, firstBeat, beats, downbeats, signature, steady }: Findings): BeatGrid | null {
  if (tempo === null) return null;
  if (!steady) return BeatGrid.fromBeats(beats, { downbeats, signature });
  const bars = downbeats.map((ms) => Math.round(((ms - firstBeat) * tempo) / 60_000));
  const [opening, ...oddBars] = signaturesThrough(bars, signature);
  return BeatGrid.fromChanges([{ ...opening, tempo }, ...oddBars], { firstBeat, pickup: bars[0] ?? 0 });
}

/** Completes findings with the grid that has their beats and bars. */
export function withGrid(findings: Findings, duration: number): Analysis {
  return { version: 1, duration, ...findings, grid: gridOf(findings) };
}
