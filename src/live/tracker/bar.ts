import type { PastBeat } from './beat-history.js';

/** The log odds of a downbeat among beats, before hearing any: one in four. */
const USUAL_ODDS = -Math.log(3);
/** Each beat counts this much of the one after it, so about five bars decide. */
const KEPT = 0.95;
/** The head start of four beats to the bar, which most music has. */
const FOUR_BONUS = 0.3;

/** How well the past beats suit bars of `meter` beats, if the last downbeat is `ago` beats before the coming one. */
function scoreOf(past: readonly PastBeat[], meter: number, ago: number): number {
  let score = meter === 4 ? FOUR_BONUS : 0;
  for (const { back, strength, downbeat } of past) {
    // These add up to 0 over a bar, so that neither meter gains by having more downbeats.
    const weight = (back % meter === ago ? 1 : 0) - 1 / meter;
    score += weight * strength * (downbeat - USUAL_ODDS) * KEPT ** back;
  }
  return score;
}

/** The coming beat's place from 1, in the bar of four or three that best explains the downbeats so far. */
export function placeInBar(past: readonly PastBeat[]): number {
  let best = { score: -Infinity, place: 1 };
  for (const meter of [4, 3]) {
    for (let ago = 0; ago < meter; ago++) {
      const score = scoreOf(past, meter, ago);
      if (score > best.score) best = { score, place: ago + 1 };
    }
  }
  return best.place;
}
