import { mean, quantile } from '../beats/curves.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Findings } from '../types.js';
import { findBoundaries } from './boundaries.js';
import { findKinds, labelOf, type Span } from './labels.js';
import { Likeness } from './likeness.js';
import { CELL_BANDS, type Spectrogram } from './spectrogram.js';

/** Energy runs from the quietest beats of a song to the loudest, leaving out this share at each end. */
const OUTLIERS = 0.03;
/** It spans at least this many dB, so that an even song has an even energy, and at most this many. */
const LEAST_RANGE_DB = 8;
const MOST_RANGE_DB = 24;
/** The bands from 220 Hz to 3.4 kHz, where the voices and tunes are that fill out a chorus. */
const TUNE_BANDS = [12, 64] as const;
/** As a peak, a section loses this many dB for each halving of its length below this, and for opening the song. */
const DOUBT_DB = 1;
const FULL_LENGTH_MS = 16_000;
/** A peak is this share of the way from the fullness that a third of the song is below to that of its top tenth. */
const PEAK_SHARE = 0.6;

/** For each cell, the mean decibels of some bands. That rises as the sound gets louder, and as it fills out. */
function levelsOf(cells: Float32Array, low: number, high: number): number[] {
  return Array.from({ length: cells.length / CELL_BANDS }, (_, cell) => {
    let sum = 0;
    for (let band = low; band < high; band++) sum += cells[cell * CELL_BANDS + band];
    return sum / (high - low);
  });
}

function energyOf(levels: readonly number[]): number[] {
  const top = quantile(levels, 1 - OUTLIERS);
  const range = Math.max(LEAST_RANGE_DB, Math.min(MOST_RANGE_DB, top - quantile(levels, OUTLIERS)));
  return levels.map((level) => Math.max(0, Math.min(1, 1 - (top - level) / range)));
}

/** A section's time in ms, and the indices of its beats. */
interface Part extends Span {
  readonly start: number;
  readonly end: number;
}

/** Which parts are choruses or drops. A song that is as full throughout has none. */
function findPeaks(parts: readonly Part[], levels: readonly number[]): boolean[] {
  const medians = parts.map(({ from, to }) => quantile(levels.slice(from, to), 0.5));
  if (Math.max(...medians) - Math.min(...medians) < DOUBT_DB) return parts.map(() => false);
  const scores = parts.map(({ start, end }, i) => {
    const doubts = Math.max(0, Math.log2(FULL_LENGTH_MS / (end - start))) + (i ? 0 : 1);
    return medians[i] - DOUBT_DB * doubts;
  });
  const ofBeats = parts.flatMap(({ from, to }, i) => Array<number>(to - from).fill(scores[i]));
  const [usual, top] = [quantile(ofBeats, 1 / 3), quantile(ofBeats, 0.9)];
  return scores.map((score) => score >= usual + PEAK_SHARE * (top - usual));
}

/** The sections of a song and the energy of its beats. It yields wherever the work may be interrupted. */
export function* findSections(
  space: Workspace,
  spectrogram: Spectrogram,
  { beats, downbeats, tempo }: Findings,
  duration: number,
  timeScale: number,
): Generator<void, Pick<Findings, 'sections' | 'energy'>> {
  const whole = { start: 0, end: duration, label: 'A', energy: 0, peak: false };
  if (tempo === null) return { sections: duration ? [whole] : [], energy: [] };
  const inSpectrogram = (times: readonly number[]): number[] => times.map((ms) => ms / timeScale);
  const cells = yield* spectrogram.cells(inSpectrogram([...beats, beats[beats.length - 1] + 60_000 / tempo]));
  const energy = energyOf(levelsOf(cells, 0, CELL_BANDS));
  if (downbeats.length < 2) return { sections: [{ ...whole, energy: mean(energy) }], energy };

  // What precedes the first bar line joins the first section, and what follows the last joins the last.
  const likeness = yield* Likeness.of(space, spectrogram, inSpectrogram(downbeats));
  const firstBars = yield* findBoundaries(likeness);
  const bars = firstBars.map((from, i) => ({ from, to: firstBars[i + 1] ?? likeness.count }));
  const kinds = yield* findKinds(bars, likeness);
  const parts = bars.map(({ from, to }) => {
    const [isFirst, isLast] = [from === 0, to === likeness.count];
    return {
      start: isFirst ? 0 : downbeats[from],
      end: isLast ? duration : downbeats[to],
      from: isFirst ? 0 : beats.indexOf(downbeats[from]),
      to: isLast ? beats.length : beats.indexOf(downbeats[to]),
    };
  });
  const peaks = findPeaks(parts, levelsOf(cells, ...TUNE_BANDS));
  const sections = parts.map(({ start, end, from, to }, i) => {
    return { start, end, label: labelOf(kinds[i]), energy: mean(energy.slice(from, to)), peak: peaks[i] };
  });
  return { sections, energy };
}
