import { mean } from '../../analysis/beats/curves.js';
import type { PastBeat } from './beat-history.js';

/** Where the coming beat falls, and how far apart beats are, in ms. */
export interface Forecast {
  next: number;
  period: number;
}

/**
 * The weighted least-squares line through past beats. Each counts `kept` times as much as the one after it, and a
 * faint one next to nothing. The `rough` forecast counts as `trust` clear beats, so that there is always an answer.
 */
export function fitBeats(beats: readonly PastBeat[], kept: number, rough: Forecast, trust: number): Forecast {
  // The sums are of misses from the rough line, which is pinned at the coming beat and, for its slope, two beats away.
  let [w, wx, wy, wxx, wxy] = [trust, 0, 0, 4 * trust, 0];
  for (const { back, time, strength } of beats) {
    const weight = strength ** 2 * kept ** (back - 1);
    const miss = time - (rough.next - back * rough.period);
    w += weight;
    wx -= weight * back;
    wy += weight * miss;
    wxx += weight * back * back;
    wxy -= weight * back * miss;
  }
  const slope = (w * wxy - wx * wy) / (w * wxx - wx * wx);
  return { next: rough.next + (wy - slope * wx) / w, period: rough.period + slope };
}

/** It takes this many beats to say what belongs with them, and this many to overrule those before. */
const SEED = 4;
const CONVINCING = 6;
/** A stray has under a third of the run's strength, or misses its line by this many ms, which sequenced music never does. */
const FAINT = 1 / 3;
const STRAY_MS = 15;
/** This many strays, less half a stray for each good beat between them, are another song. */
const MOST_STRAYS = 3;

/**
 * The beats of the present song: the latest, if they keep to a line that those before them do not. Otherwise the last
 * song would bend the tempo for many seconds. Loosely played music has no such run, and all its beats count.
 */
export function presentSong(
  past: readonly PastBeat[],
  fit: (beats: readonly PastBeat[]) => Forecast,
): readonly PastBeat[] {
  const run = past.slice(0, SEED);
  let line = fit(run);
  let strays = 0;
  for (const beat of past.slice(SEED)) {
    const miss = Math.abs(beat.time - (line.next - beat.back * line.period));
    if (miss < STRAY_MS && beat.strength > FAINT * mean(run.map(({ strength }) => strength))) {
      strays = Math.max(0, strays - 0.5);
      run.push(beat);
      line = fit(run);
    } else if (++strays >= MOST_STRAYS) break;
  }
  return run.length >= CONVINCING ? run : past;
}
