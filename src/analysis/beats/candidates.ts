import { FRAME_MS } from '../evidence/onset-features.js';
import type { TempoCandidate, TempoRange } from '../types.js';
import { inSlices, peakNear } from './curves.js';

const MOST = 5;
/** The other ways in which a listener may count one pulse. */
const RATIOS = [2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3, 4 / 3, 3 / 4];
const isNear = (a: number, b: number): boolean => Math.abs(a / b - 1) < 0.04;

/**
 * The chosen tempo, then the others in range at which the activation repeats, ranked by its autocorrelation. Half and
 * double the tempo are always among them if in range, as they are the corrections that people most often want.
 */
export function* rankTempos(
  activation: Float32Array,
  tempo: number,
  range: Required<TempoRange>,
): Generator<void, TempoCandidate[]> {
  const lagOf = (bpm: number): number => 60_000 / FRAME_MS / bpm;
  const likeness = new Float32Array(Math.ceil(lagOf(range.minTempo)) + 3);
  yield* inSlices(activation.length, likeness.length / 4, (from, to) => {
    for (let frame = from; frame < to; frame++) {
      const value = activation[frame];
      // Most frames lie between beats, and would add next to nothing.
      if (value < 0.05) continue;
      const lags = Math.min(likeness.length, activation.length - frame);
      for (let lag = 0; lag < lags; lag++) likeness[lag] += value * activation[frame + lag];
    }
  });
  const tempos = [2 * tempo, tempo / 2];
  for (let lag = 2; lag + 1 < likeness.length; lag++) {
    if (likeness[lag] <= Math.max(likeness[lag - 1], likeness[lag + 1], likeness[0] / 50)) continue;
    const found = lagOf(peakNear(likeness, lag, 0));
    const exact = RATIOS.map((ratio) => ratio * tempo).find((related) => isNear(related, found)) ?? found;
    if (![tempo, ...tempos].some((other) => isNear(other, exact))) tempos.push(exact);
  }
  // Whatever repeats at one tempo repeats as well at a half or a third of it, where it leaves beats unexplained.
  const fit = (bpm: number): number => likeness[Math.round(lagOf(bpm))] * Math.min(1, bpm / tempo);
  const others = tempos
    .filter((bpm) => bpm >= range.minTempo && bpm <= range.maxTempo)
    .map((bpm) => ({ tempo: bpm, score: Math.min(0.99, fit(bpm) / (fit(tempo) || 1)) }))
    .slice(0, MOST - 1)
    .sort((a, b) => b.score - a.score);
  return [{ tempo, score: 1 }, ...others];
}
