import { type Analysis, analyze } from '../analysis/index.js';
import { BeatGrid } from '../time/beat-grid.js';
import type { Detection } from './settings.js';

/** The detected grid, with the first beat and signature that the user gave in place of the detected ones. */
function overridden({ grid, steady, beats }: Analysis, { firstBeat, signature }: Detection): BeatGrid | null {
  if (!grid || (firstBeat === undefined && (signature ?? grid.signature) === grid.signature)) return grid;
  const meter = { signature: signature ?? grid.signature };
  const pickup = firstBeat === undefined ? grid.pickup : 0;
  const start = firstBeat ?? grid.firstBeat;
  const later = beats.filter((position) => position > start + 30_000 / grid.tempo);
  if (steady || !later.length) return BeatGrid.constant({ tempo: grid.tempo, firstBeat: start, pickup, ...meter });
  return BeatGrid.fromBeats([start, ...later], { downbeats: pickup ? [grid.positionOf(pickup)] : [], ...meter });
}

/** Analyses the very buffer that is played, since decoders disagree on where a file starts. */
export async function detect(
  buffer: AudioBuffer,
  detection: Detection,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<{ analysis: Analysis; grid: BeatGrid | null }> {
  const { minTempo, maxTempo } = detection;
  const analysis = await analyze(buffer, { minTempo, maxTempo, signal, onProgress });
  return { analysis, grid: overridden(analysis, detection) };
}
