import { highest, inSlices } from './curves.js';
import { T } from './tuning.js';

/** Each place in a bar of four and in a bar of three. */
const STATES = [4, 3].flatMap((meter) => Array.from({ length: meter }, (_, place) => ({ meter, place })));
const PREVIOUS = STATES.map(({ meter, place }, state) => (place ? state - 1 : state + meter - 1));

/**
 * The indices of the beats that start bars, and the number of beats in most bars, by the Viterbi algorithm. `odds`
 * are each beat's log odds of being a downbeat. An odd bar or a new meter has to gain `changeCost` to be believed.
 */
export function* findBars(
  odds: readonly number[],
  changeCost: number,
): Generator<void, { starts: number[]; meter: number }> {
  const origins = new Uint8Array(odds.length * STATES.length);
  let scores = STATES.map(() => 0);
  yield* inSlices(odds.length, 100, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      const best = highest(scores);
      scores = STATES.map(({ meter, place }, state) => {
        const restart = !place && STATES[best].place > 0 && scores[best] - changeCost > scores[PREVIOUS[state]];
        origins[beat * STATES.length + state] = restart ? best : PREVIOUS[state];
        const score = restart ? scores[best] - changeCost : scores[PREVIOUS[state]];
        return score + (place ? 0 : odds[beat]) - (meter === 3 ? T.three : 0);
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
