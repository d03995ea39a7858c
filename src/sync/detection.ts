import type { Analysis, DetailOptions } from '../analysis/types.js';
import { invalid } from '../check/invalid.js';
import { checkNumber } from '../check/values.js';
import { BeatGrid } from '../time/beat-grid.js';
import { parseSignature, readTime, type Signature } from '../time/notation.js';
import { checkTempo } from '../time/tempo.js';
import type { BeatSettings, StoredAnalysis } from './types.js';

/** What steers detection, and what overrides its findings. */
export interface Detection extends DetailOptions {
  readonly minTempo?: number;
  readonly maxTempo?: number;
  readonly firstBeat?: number;
  readonly signature?: Signature;
}

export function parseDetection({ minTempo, maxTempo, firstBeat, signature }: BeatSettings): Detection {
  if (minTempo !== undefined) checkTempo('settings.minTempo', minTempo);
  if (maxTempo !== undefined) checkNumber('settings.maxTempo', maxTempo, minTempo ?? 1, 10_000);
  if (signature !== undefined) parseSignature('settings.signature', signature);
  const position = readTime(firstBeat);
  if (firstBeat === undefined || typeof position === 'number') {
    return { minTempo, maxTempo, firstBeat: position as number | undefined, signature };
  }
  throw invalid('settings.firstBeat', "milliseconds or a clock time such as '0:00.350'", firstBeat);
}

/** A stored analysis, with its grid opened. */
export function parseAnalysis(given: NonNullable<BeatSettings['analysis']>): Analysis {
  let stored = given as StoredAnalysis;
  try {
    if (typeof given === 'string') stored = JSON.parse(given.trim());
  } catch {
    // It is refused below.
  }
  // The first release wrote no version.
  const { version = 1, grid, beats } = stored ?? {};
  if (version > 1) throw new RangeError(`This analysis is in format version ${version}; update beatlock to open it`);
  if (grid === undefined || !Array.isArray(beats)) {
    throw invalid('settings.analysis', 'what analyze() or `beatlock analyze --json` gave for one song', given);
  }
  return { ...stored, grid: grid && BeatGrid.fromJSON(grid as BeatGrid as never) } as Analysis;
}

/** The detected grid, with the first beat and signature that the user gave in place of the detected ones. */
export function overridden({ grid, steady, beats }: Analysis, detection: Detection): BeatGrid | null {
  if (!grid) return grid;
  const { firstBeat, signature = grid.signature } = detection;
  if (firstBeat === undefined && signature === grid.signature) return grid;
  const pickup = firstBeat === undefined ? grid.pickup : 0;
  const start = firstBeat ?? grid.firstBeat;
  // A detected beat within half a beat of the user's first beat is that same beat.
  const halfBeat = 30_000 / grid.tempo;
  const later = beats.filter((position) => position > start + halfBeat);
  if (steady || !later.length) return BeatGrid.constant({ tempo: grid.tempo, firstBeat: start, pickup, signature });
  return BeatGrid.fromBeats([start, ...later], { downbeats: pickup ? [grid.positionOf(pickup)] : [], signature });
}
