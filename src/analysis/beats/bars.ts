import { highest, inSlices } from './curves.js';

/** Each place in a bar of four and in a bar of three. */
const STATES = [4, 3].flatMap((meter) => Array.from({ length: meter }, (_, place) => ({ meter, place })));
const PREVIOUS = STATES.map(({ meter, place }, state) => (place ? state - 1 : state + meter - 1));

/** The log odds against any one beat of four being the downbeat. */
const CHANCE = Math.log(3);
/** The cost of a short bar or a new meter: the evidence of about eight clear bars. */
const ODD_BAR_COST = 48;
/** The cost of each beat in three, which leaves music with no accents in four. */
const THREE_COST = 0.1;

/**
 * The evidence that each beat starts a bar: the beat network's log odds, which mean little where it hears no beat, and
 * the bar network's, which has none for the last beat. The two count alike.
 */
export function downbeatOdds(
  heard: readonly number[],
  strengths: readonly number[],
  bars: readonly number[],
): number[] {
  return heard.map((odds, i) => (odds + CHANCE) * Math.min(1, 2 * strengths[i]) + (bars[i] ?? -CHANCE) + CHANCE);
}

/** The indices of the beats that start bars, and the number of beats in most bars, by the Viterbi algorithm. */
export function* findBars(odds: readonly number[]): Generator<void, { starts: number[]; meter: number }> {
  const origins = new Uint8Array(odds.length * STATES.length);
  let scores = STATES.map(() => 0);
  yield* inSlices(odds.length, 100, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      const best = highest(scores);
      scores = STATES.map(({ meter, place }, state) => {
        const restart = !place && STATES[best].place > 0 && scores[best] - ODD_BAR_COST > scores[PREVIOUS[state]];
        origins[beat * STATES.length + state] = restart ? best : PREVIOUS[state];
        const score = restart ? scores[best] - ODD_BAR_COST : scores[PREVIOUS[state]];
        return score + (place ? 0 : odds[beat]) - (meter === 3 ? THREE_COST : 0);
      });
    }
  });
  const starts: number[] = [];
  let inThree = 0;
  for (let beat = odds.length - 1, state = highest(scores); beat >= 0; beat--) {
    if (!STATES[state].place) starts.push(beat);
    if (STATES[state].meter === 3) inThree++;
    state = origins[beat * STATES.length + state];
  }
  return { starts: starts.reverse(), meter: inThree > odds.length / 2 ? 3 : 4 };
}
