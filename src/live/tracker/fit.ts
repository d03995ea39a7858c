import { mean } from '../../analysis/beats/curves.js';
import type { PastBeat } from './beat-history.js';

/** Where the coming beat falls, and how far apart beats are, in ms. */
export interface Forecast {
  next: number;
  period: number;
}

/** The rough forecast's period counts as if it had been measured over this many beats. */
const LEVER = 2;

/**
 * The weighted least-squares line through past beats. Each counts `kept` times as much as the one after it, and a
 * faint one next to nothing. The `rough` forecast counts as `trust` clear beats, so that there is always an answer.
 */
export function fitBeats(beats: readonly PastBeat[], kept: number, rough: Forecast, trust: number): Forecast {
  // What is fitted is each beat's miss (y) from the rough forecast, against its number (x), where the coming beat is 0.
  // The rough forecast enters as a miss of 0: at the coming beat, and for the slope, `LEVER` beats to either side.
  const sums = { weight: trust, x: 0, y: 0, xx: LEVER ** 2 * trust, xy: 0 };
  for (const { back, time, strength } of beats) {
    const weight = strength ** 2 * kept ** (back - 1);
    const x = -back;
    const y = time - (rough.next - back * rough.period);
    sums.weight += weight;
    sums.x += weight * x;
    sums.y += weight * y;
    sums.xx += weight * x * x;
    sums.xy += weight * x * y;
  }
  const slope = (sums.weight * sums.xy - sums.x * sums.y) / (sums.weight * sums.xx - sums.x * sums.x);
  return { next: rough.next + (sums.y - slope * sums.x) / sums.weight, period: rough.period + slope };
}

/** A run starts with this many of the latest beats, and older ones join it if they keep to its line. */
const SEED = 4;
/** A run of this many beats is taken for the present song, and the beats before it are left out. */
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
