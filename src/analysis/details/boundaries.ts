import { inSlices } from '../beats/curves.js';
import { COMPARISON_COST, type Likeness } from './likeness.js';

/** No section has more bars than this. */
const LONGEST = 32;

// A section scores 1 for each bar that is wholly like the rest of it. The costs below are taken from that score.

/** Every section pays this. A higher cost gives fewer sections. */
const SECTION_COST = 0.7;
/** A section with an odd number of bars pays this. An even number pays half, a multiple of four a quarter, and of eight none. */
const ODD_COST = 0.6;
/** A section pays this divided by its number of bars, so that a fill or a stop is not a section. */
const SHORT_COST = 2;
/** A section pays this times the square of its number of bars, so that 32 bars are cut in two on slight evidence. */
const LONG_COST = 0.002;

function oddness(bars: number): number {
  if (bars % 8 === 0) return 0;
  if (bars % 4 === 0) return 1 / 4;
  return bars % 2 === 0 ? 1 / 2 : 1;
}

/** A song may open and close with any number of bars, so a section at either end is costed as a usual phrase of four. */
function costOf(bars: number, atAnEnd: boolean): number {
  return SECTION_COST + ODD_COST * oddness(atAnEnd ? 4 : bars) + SHORT_COST / bars + LONG_COST * bars * bars;
}

/**
 * The first bar of each section, by the correlation block matching of Marmoret, Cohen and Bimbot (2023). Dynamic
 * programming finds the blocks along the diagonal of the self-similarity that are most alike within, and of usual lengths.
 */
export function* findBoundaries(likeness: Likeness): Generator<void, number[]> {
  const { count } = likeness;
  /** For each start, the sum of its block up to the bar that has been reached. */
  const blocks = new Float64Array(count);
  /** For each end, the best score up to there, and where its last section starts. */
  const scores = new Float64Array(count + 1).fill(-Infinity, 1);
  const origins = new Uint32Array(count + 1);
  yield* inSlices(count, LONGEST * COMPARISON_COST, (from, to) => {
    for (let last = from; last < to; last++) {
      let added = 1;
      for (let start = last; start >= 0 && start > last - LONGEST; start--) {
        if (start < last) added += 2 * likeness.between(start, last);
        blocks[start] += added;
        const bars = last + 1 - start;
        const score = scores[start] + blocks[start] / bars - costOf(bars, start === 0 || last + 1 === count);
        if (score > scores[last + 1]) [scores[last + 1], origins[last + 1]] = [score, start];
      }
    }
  });
  const starts: number[] = [];
  for (let end = count; end > 0; end = origins[end]) starts.push(origins[end]);
  return starts.reverse();
}
