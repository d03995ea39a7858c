import { FRAME_MS } from '../evidence/onset-features.js';
import type { Workspace } from '../kernels/workspace.js';
import { tempoPlace } from '../network/tempo-bins.js';
import type { TempoRange } from '../types.js';
import { highest } from './curves.js';

// Gains and costs are in the network's log odds.

/** Added to each beat's odds: a beat is worth having once its chance passes 1 in 56. More favours fast tempos. */
const BEAT_BONUS = 4;
/** The cost of a change of tempo, for each unit of its logarithm: 1% costs 0.8. */
const CHANGE_COST = 80;
/** No change costs more than this, about six clear beats, so a new tempo is taken up at once. */
const JUMP_COST = 25;
/** The cost of a beat that is a frame longer than its state. Most tempos lie between whole frames, and need that. */
const STRETCH_COST = 1;
/** The cost, each half second, for each unit of the network's log odds against a tempo. */
const TEMPO_WEIGHT = 1.2;
/** The most units that count. The network judges the whole song, and must not forbid a passage at another tempo. */
const TEMPO_DOUBT = 2.5;
/** Frames in half a second. Gains and tolls are stated for a beat of this length. */
const TYPICAL_LENGTH = 25;
/** Frames whose scores are held at a time, and frames that the kernel takes between yields. */
const BATCH = 1024;
const STEP = 64;

/** The lengths of a beat in frames. Each stands for itself and the next, so the slow ones can go in twos. */
function beatLengths({ minTempo, maxTempo }: Required<TempoRange>): number[] {
  const longest = 60_000 / minTempo / FRAME_MS;
  let length = Math.floor(60_000 / maxTempo / FRAME_MS);
  const lengths = [length];
  while (length + 1 < longest) {
    length += length < 64 ? 1 : 2;
    lengths.push(length);
  }
  return lengths;
}

/** The log odds against a tempo, from the network's judgement of the whole song. */
function oddsAgainst(tempos: Float32Array, tempo: number): number {
  const place = tempoPlace(tempo);
  const [below, above] = [tempos[Math.floor(place)], tempos[Math.ceil(place)]];
  return Math.min(TEMPO_DOUBT, tempos[highest(tempos)] - below - (above - below) * (place % 1));
}

/** The table of states that `Kernels.advance` reads. */
function stateTable(lengths: readonly number[], tempos: Float32Array): number[] {
  return lengths.flatMap((length, i) => {
    const size = (length + 0.5) / TYPICAL_LENGTH;
    const change = Math.log((lengths[i + 1] ?? length) / length);
    const toll = TEMPO_WEIGHT * oddsAgainst(tempos, 60_000 / FRAME_MS / (length + 0.5));
    // The root is halfway between a sum over beats, which favours fast tempos, and a mean, which favours slow ones.
    return [length, Math.sqrt(size), toll * size, CHANGE_COST * change];
  });
}

/** The Viterbi algorithm's table: for each state, a batch of scores in the workspace, and the origins of all frames. */
class Trellis {
  readonly #space: Workspace;
  readonly #lengths: readonly number[];
  readonly #odds: Float32Array;
  /** How many scores are kept before a batch, and how far apart the rows of states are. */
  readonly #past: number;
  readonly #row: number;
  readonly #states: number;
  readonly #gains: number;
  readonly #scores: number;
  readonly #newOrigins: number;
  readonly #origins: Uint8Array[];

  constructor(space: Workspace, odds: Float32Array, lengths: readonly number[], states: readonly number[]) {
    this.#space = space;
    this.#lengths = lengths;
    this.#odds = odds;
    this.#past = lengths[lengths.length - 1] + 1;
    this.#row = this.#past + BATCH;
    this.#states = space.store(states);
    this.#gains = space.allocate(STEP);
    this.#scores = space.allocate(lengths.length * this.#row) + this.#past;
    this.#newOrigins = space.allocate(lengths.length * this.#row);
    this.#origins = lengths.map(() => new Uint8Array(odds.length));
  }

  /** Scores the step of frames that starts at `from`. */
  advance(from: number): void {
    const { heap, kernels } = this.#space;
    const [odds, gains, row, count] = [this.#odds, this.#gains, this.#row, this.#lengths.length];
    const frames = Math.min(STEP, odds.length - from);
    const done = from % BATCH;
    for (let i = 0; i < frames; i++) heap[gains + i] = odds[from + i] + BEAT_BONUS;
    const [scores, origins] = [this.#scores + done, this.#newOrigins + done];
    kernels.advance(scores, origins, row, gains, frames, this.#states, count, STRETCH_COST, JUMP_COST);
    if (done + frames === BATCH || from + frames === odds.length) this.#endBatch(from - done, done + frames);
  }

  /** The frames of the beats on the best path. It gives the workspace back, so nothing may follow it. */
  finish(): number[] {
    const { heap } = this.#space;
    const [lengths, scores, row, frames] = [this.#lengths, this.#scores, this.#row, this.#odds.length];
    // The path ends with a beat that runs past the last frame.
    const ends = lengths.map((length, i) =>
      highest(heap, scores + i * row - Math.min(length, frames), scores + i * row - 1),
    );
    let state = highest(ends.map((end) => heap[end]));
    this.#space.free(this.#states);
    const beats: number[] = [];
    for (let frame = frames + ends[state] - scores - state * row; frame >= 0; ) {
      beats.push(frame);
      const origin = this.#origins[state][frame];
      const extraFrame = origin % 2;
      state = (origin - extraFrame) / 2;
      frame -= lengths[state] + extraFrame;
    }
    return beats.reverse();
  }

  /** Keeps a batch's origins as bytes, and makes its last scores the past of the next. */
  #endBatch(from: number, frames: number): void {
    const { heap } = this.#space;
    for (let state = 0; state < this.#lengths.length; state++) {
      const origins = this.#newOrigins + state * this.#row;
      const past = this.#scores + state * this.#row - this.#past;
      this.#origins[state].set(heap.subarray(origins, origins + frames), from);
      heap.copyWithin(past, past + frames, past + frames + this.#past);
    }
  }
}

/**
 * The frames of the likeliest beats, by the Viterbi algorithm over beat times and beat lengths. This is the dynamic
 * Bayesian network of Krebs, Böck and Widmer, less the states between beats, which offer no choice.
 */
export function* trackBeats(
  space: Workspace,
  odds: Float32Array,
  tempos: Float32Array,
  range: Required<TempoRange>,
): Generator<void, number[]> {
  const lengths = beatLengths(range);
  const trellis = new Trellis(space, odds, lengths, stateTable(lengths, tempos));
  for (let from = 0; from < odds.length; from += STEP) {
    trellis.advance(from);
    yield;
  }
  return trellis.finish();
}
