import type { PastBeat } from './beat-history.js';

/** The log odds of a downbeat among beats, before hearing any: one in four. */
const USUAL_ODDS = -Math.log(3);
/** Each beat counts this much of the one after it, so about five bars decide. */
const KEPT = 0.95;
/** The head start of four beats to the bar, which most music has. */
const FOUR_BONUS = 0.3;

/** The coming beat's place from 1, in the bar of four or three that best explains the downbeats so far. */
export function placeInBar(past: readonly PastBeat[]): number {
  let [best, place] = [-Infinity, 1];
  for (const meter of [4, 3]) {
    for (let ago = 0; ago < meter; ago++) {
      let score = meter === 4 ? FOUR_BONUS : 0;
      for (const { back, strength, downbeat } of past) {
        score += (+(back % meter === ago) - 1 / meter) * strength * (downbeat - USUAL_ODDS) * KEPT ** back;
      }
      if (score > best) [best, place] = [score, ago + 1];
    }
  }
  return place;
}
