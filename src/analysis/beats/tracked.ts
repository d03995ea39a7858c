import { highest } from './curves.js';

/** Beats as they were tracked: when, in ms, and how clearly. */
export interface Tracked {
  times: number[];
  strengths: number[];
}

/** Tempos within about this ratio of each other are averaged as one. */
const SAME_TEMPO = 0.05;
/** Lengths are measured over a bar, which evens out swing and jitter. */
const SPAN = 4;
/** With this tie to its own time, a beat of strength 0.2 moves halfway to the middle of its neighbours. */
const TIE = 32;

/** The mean length of a beat, in ms, at the tempo that is kept for longest. There must be two beats. */
export function usualPeriod({ times, strengths }: Tracked): number {
  const span = Math.min(SPAN, times.length - 1);
  const lengths = times.slice(span).map((time, i) => (time - times[i]) / span);
  const binOf = (length: number): number => Math.max(1, Math.round((2 * Math.log(length)) / SAME_TEMPO));
  const votes = new Float64Array(binOf(10_000));
  for (const [i, length] of lengths.entries()) {
    for (const side of [-1, 0, 0, 1]) votes[binOf(length) + side] += length * (strengths[i] + 0.01);
  }
  // Climbing from the fullest bin to the top of its hill makes the answer independent of where the bins fall.
  let period = Math.exp((highest(votes) * SAME_TEMPO) / 2);
  for (let round = 0; round < 20; round++) {
    let total = 1e-9;
    let moment = 0;
    for (let i = 0; i < lengths.length; i++) {
      const away = lengths[i] - period;
      const nearness = Math.max(0, 1 - (away / (3 * SAME_TEMPO * period)) ** 2);
      const weight = strengths[i] * strengths[i + span] * nearness * nearness;
      total += weight;
      moment += weight * away;
    }
    period += moment / total;
  }
  return period;
}

/**
 * The beats with the faint ones spaced evenly between the clear ones, since their own times mean little. Each is tied
 * to its time by the square of its odds and to its neighbours by 1, and the tridiagonal system is solved.
 */
export function evenOut({ times, strengths }: Tracked): number[] {
  const last = times.length - 1;
  const [leans, parts] = [[0], [times[0]]];
  for (let i = 1; i < last; i++) {
    const tie = TIE * (strengths[i] / (1.001 - strengths[i])) ** 2;
    leans[i] = 1 / (2 + tie - leans[i - 1]);
    parts[i] = (tie * times[i] + parts[i - 1]) * leans[i];
  }
  const even = [...times];
  for (let i = last - 1; i > 0; i--) even[i] = parts[i] + leans[i] * even[i + 1];
  return even;
}
