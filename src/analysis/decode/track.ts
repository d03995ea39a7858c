import type { Workspace } from '../kernels/workspace.js';
import { FRAME_MS } from '../listen/onset-features.js';
import type { TempoRange } from '../types.js';
import { highest } from './curves.js';
import { T } from './tuning.js';

/** Frames in half a second. Gains and tolls are stated for a beat of this length. */
const TYPICAL_LENGTH = 25;
/** Frames that the kernel takes at a time. */
const BATCH = 512;

/** The lengths of a beat in frames. Each stands for itself and the next, so the slow ones can go in twos. */
function beatLengths({ minTempo, maxTempo }: Required<TempoRange>): number[] {
  const lengths = [Math.floor(60_000 / maxTempo / FRAME_MS)];
  for (let last = lengths[0]; last + 1 < 60_000 / minTempo / FRAME_MS; lengths.push(last)) last += last < 64 ? 1 : 2;
  return lengths;
}

/** The table of states that `Kernels.advance` reads. */
function stateTable(lengths: readonly number[], usualMs: number | undefined): number[] {
  return lengths.flatMap((length, i) => {
    const size = (length + 0.5) / TYPICAL_LENGTH;
    const astray = usualMs && Math.abs(Math.log(((length + 0.5) * FRAME_MS) / usualMs)) > T.width;
    return [
      length,
      size ** T.gamma,
      (astray ? T.toll * size : 0) + T.prior * size * Math.log2((size * T.centre) / 120) ** 2,
      T.change * Math.log((lengths[i + 1] ?? length) / length),
    ];
  });
}

/**
 * The frames of the likeliest beats, by the Viterbi algorithm over beat times and beat lengths. This is the dynamic
 * Bayesian network of Krebs, Böck and Widmer, less the states between beats, which offer no choice. Given `usualMs`,
 * it leaves that length of beat only on good evidence.
 */
export function* trackBeats(
  space: Workspace,
  odds: Float32Array,
  range: Required<TempoRange>,
  usualMs?: number,
): Generator<void, number[]> {
  const { heap, kernels } = space;
  const lengths = beatLengths(range);
  const count = lengths.length;
  const past = lengths[count - 1] + 1;
  const row = past + BATCH;
  const states = space.store(stateTable(lengths, usualMs));
  const gains = space.allocate(BATCH);
  const scores = space.allocate(count * row) + past;
  const newOrigins = space.allocate(count * row);
  const origins = lengths.map(() => new Uint8Array(odds.length));
  const { floor, bias } = T;
  for (let from = 0; from < odds.length; from += BATCH) {
    const frames = Math.min(BATCH, odds.length - from);
    for (let i = 0; i < frames; i++) heap[gains + i] = Math.max(odds[from + i], floor) + bias;
    kernels.advance(scores, newOrigins, row, gains, frames, states, count, T.pair, T.jump);
    for (let i = 0, at = 0; i < count; i++, at += row) {
      origins[i].set(heap.subarray(newOrigins + at, newOrigins + at + frames), from);
      heap.copyWithin(scores + at - past, scores + at - past + frames, scores + at + frames);
    }
    yield;
  }

  // The path ends with a beat that runs past the last frame.
  const ends = lengths.map((length, i) =>
    highest(heap, scores + i * row - Math.min(length, odds.length), scores + i * row - 1),
  );
  let state = highest(ends.map((end) => heap[end]));
  const beats: number[] = [];
  for (let frame = odds.length + ends[state] - scores - state * row; frame >= 0; ) {
    beats.push(frame);
    const origin = origins[state][frame];
    state = origin >> 1;
    frame -= lengths[state] + (origin & 1);
  }
  return beats.reverse();
}
