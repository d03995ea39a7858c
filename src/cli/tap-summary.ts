import { median } from '../time/median.js';
import { type TapFit, TapTempo } from '../time/tap-tempo.js';
import { round } from './output/round.js';

/** What `tap` reports. The mean and the median are of the gaps as given; `bpm` is fitted, and leaves slips out. */
export interface TapSummary {
  bpm: number;
  averageIntervalMs: number;
  medianIntervalMs: number;
  tapCount: number;
  /** How many of the taps `bpm` rests on. */
  tapsUsed: number;
}

/** `TapTempo` takes a shorter gap (ms) for a bounce. */
const SHORTEST_GAP = 80;
/** One beat a minute. */
const LONGEST_GAP = 60_000;
/** A pause of more beats than this is no missed tap, and the taps after it may be out of step with those before. */
const PAUSE_BEATS = 4.5;

/** Sums up two or more rising times. Where pauses part them into runs, the longest run gives the tempo. */
export function summarizeTaps(times: readonly number[]): TapSummary {
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const usual = median(gaps);
  const short = gaps.filter((gap) => gap < SHORTEST_GAP).length;
  if (short * 3 > gaps.length) {
    const cure = 'give milliseconds, not seconds, with a point before any decimals and no mark between thousands';
    throw new RangeError(`${short} of ${gaps.length} gaps are under ${SHORTEST_GAP} ms, too quick to tap; ${cure}`);
  }
  if (!(usual <= LONGEST_GAP)) throw new RangeError(`the taps are over a minute apart; give milliseconds`);
  const tapper = new TapTempo({ resetAfter: PAUSE_BEATS * usual, maxTaps: times.length });
  let best: TapFit | undefined;
  for (const time of times) {
    const fit = tapper.tap(time);
    if (fit && fit.taps >= (best?.taps ?? 0)) best = fit;
  }
  if (!best) throw new RangeError('the taps are too uneven to give a tempo; tap once on each beat');
  return {
    bpm: round(best.tempo, 2),
    averageIntervalMs: round((times[times.length - 1] - times[0]) / gaps.length, 2),
    medianIntervalMs: round(usual, 2),
    tapCount: times.length,
    tapsUsed: best.taps,
  };
}
