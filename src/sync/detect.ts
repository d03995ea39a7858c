import { analyze } from '../analysis/analyze.js';
import type { Analysis } from '../analysis/types.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { type Detection, overridden } from './detection.js';

/** Analyses the very buffer that is played, since decoders disagree on where a file starts. */
export async function detect(
  buffer: AudioBuffer,
  detection: Detection,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<{ analysis: Analysis; grid: BeatGrid | null }> {
  const { minTempo, maxTempo, hits, sections } = detection;
  const analysis = await analyze(buffer, { minTempo, maxTempo, hits, sections, signal, onProgress });
  return { analysis, grid: overridden(analysis, detection) };
}
