import { FRAME_MS } from '../listen/onset-features.js';
import type { TempoRange } from '../types.js';
import { highest, inSlices } from './curves.js';
import { T } from './tuning.js';

/**
 * The frames of the likeliest beats, by the Viterbi algorithm over beat times and beat lengths. This is the dynamic
 * Bayesian network of Krebs, Böck and Widmer with the states between beats left out, since they offer no choice.
 */
export function* trackBeats(odds: Float32Array, range: Required<TempoRange>): Generator<void, number[]> {
  const shortest = Math.floor(60_000 / range.maxTempo / FRAME_MS);
  const longest = Math.ceil(60_000 / range.minTempo / FRAME_MS);
  const lengths = Array.from({ length: longest - shortest + 1 }, (_, i) => shortest + i);
  const count = lengths.length;
  const weight = Float64Array.from(lengths, (length) => (length / 25) ** T.gamma);
  const toll = Float64Array.from(
    lengths,
    (length) => (T.prior * length * Math.log2(60_000 / FRAME_MS / length / T.centre) ** 2) / 25,
  );
  const stepCost = Float64Array.from(lengths, (length) => T.change * Math.log(1 + 1 / length));
  // For each recent frame and each length: the best score of a path whose beat there starts a beat of that length.
  const recent = 2 ** Math.ceil(Math.log2(longest + 1));
  const scores = new Float64Array(recent * count);
  const origins = new Uint8Array(odds.length * count);
  const { floor, bias, jump } = T;

  yield* inSlices(odds.length, 4 * count, (from, to) => {
    for (let frame = from; frame < to; frame++) {
      const row = (frame & (recent - 1)) * count;
      const origin = frame * count;
      const gain = Math.max(odds[frame], floor) + bias;
      let best = -Infinity;
      let bestLength = 0;
      for (let i = 0; i < count; i++) {
        const score = scores[((frame - shortest - i) & (recent - 1)) * count + i] + gain * weight[i] - toll[i];
        scores[row + i] = score;
        origins[origin + i] = i;
        if (score > best) {
          best = score;
          bestLength = i;
        }
      }
      // The cost of a change grows with its size, so a sweep each way finds the best origin for every length.
      for (let i = 1; i < count; i++) {
        const score = scores[row + i - 1] - stepCost[i - 1];
        if (score <= scores[row + i]) continue;
        scores[row + i] = score;
        origins[origin + i] = origins[origin + i - 1];
      }
      for (let i = count - 1; i >= 0; i--) {
        const slower = i + 1 < count ? scores[row + i + 1] - stepCost[i] : -Infinity;
        if (slower <= scores[row + i] && best - jump <= scores[row + i]) continue;
        scores[row + i] = Math.max(slower, best - jump);
        origins[origin + i] = slower > best - jump ? origins[origin + i + 1] : bestLength;
      }
    }
  });

  // The path ends with a beat that runs past the last frame.
  const endings = lengths.flatMap((length, i) =>
    Array.from({ length: Math.min(length, odds.length) }, (_, back) => ({ frame: odds.length - 1 - back, i })),
  );
  let { frame, i } = endings[highest(endings.map((end) => scores[(end.frame & (recent - 1)) * count + end.i]))];
  const beats: number[] = [];
  while (frame >= 0) {
    beats.push(frame);
    i = origins[frame * count + i];
    frame -= lengths[i];
  }
  return beats.reverse();
}
