import { inSlices, quantile } from '../beats/curves.js';
import type { Workspace } from '../kernels/workspace.js';
import { CELL_BANDS, type Spectrogram } from './spectrogram.js';

/** A bar is cut into this many cells, so that its rhythm counts as well as its sound. */
const CELLS = 8;
/** Bands are pooled in fours for the broad spectrum of a bar, which hides the chord. */
const POOL = 4;
/** The usual distance is the median of about this many pairs of bars. */
const SAMPLED_PAIRS = 600;
/** This share of those pairs count as the same sound. Players never repeat a bar exactly, as a sequencer does. */
const NEAR_SHARE = 0.05;
/** The usual distance is at least this many dB beyond that in each band, so that noise does not cut up a song that never changes. */
const LEAST_DB = 3;

const POOLS = CELL_BANDS / POOL;
/** Floats for each bar, padded with zeros to the sixteens that the kernels take. */
const SIZE = Math.ceil((CELLS * CELL_BANDS + POOLS) / 16) * 16;
/** What it costs to compare two bars, in the simple steps of `inSlices`. */
export const COMPARISON_COST = SIZE / 4;

/** Writes what a bar is compared by: how each cell departs from the bar's broad spectrum, and then that spectrum. */
function describe(vector: Float32Array, cells: Float32Array): void {
  const broad = vector.subarray(CELLS * CELL_BANDS);
  const poolOf = (i: number): number => Math.floor((i % CELL_BANDS) / POOL);
  for (let i = 0; i < cells.length; i++) broad[poolOf(i)] += cells[i] / (CELLS * POOL);
  for (let i = 0; i < cells.length; i++) vector[i] = (cells[i] - broad[poolOf(i)]) / Math.sqrt(cells.length);
  for (let pool = 0; pool < POOLS; pool++) broad[pool] /= Math.sqrt(POOLS);
}

/** How alike any two bars of a song sound: its bar-wise self-similarity. */
export class Likeness {
  readonly count: number;
  readonly #space: Workspace;
  readonly #scratch: number;
  /** A long song has more of these than the workspace could hold, so each pair is copied in to be compared. */
  readonly #vectors: Float32Array[];
  #near = 0;
  #spread = 1;

  private constructor(space: Workspace, count: number) {
    this.#space = space;
    this.#scratch = space.allocate(2 * SIZE);
    this.count = count;
    this.#vectors = Array.from({ length: count }, () => new Float32Array(SIZE));
  }

  /** `lines` are the starts of the bars and the end of the last, in ms. */
  static *of(space: Workspace, spectrogram: Spectrogram, lines: readonly number[]): Generator<void, Likeness> {
    const count = lines.length - 1;
    const likeness = new Likeness(space, count);
    const edges = lines.flatMap((start, bar) =>
      bar < count ? Array.from({ length: CELLS }, (_, i) => start + ((lines[bar + 1] - start) * i) / CELLS) : start,
    );
    const cells = yield* spectrogram.cells(edges);
    const size = CELLS * CELL_BANDS;
    yield* inSlices(count, 4 * SIZE, (from, to) => {
      for (let bar = from; bar < to; bar++) {
        describe(likeness.#vectors[bar], cells.subarray(bar * size, (bar + 1) * size));
      }
    });
    const distances: number[] = [];
    yield* inSlices(SAMPLED_PAIRS, COMPARISON_COST, (from, to) => {
      // Irrational steps spread the pairs evenly over the song.
      const barAt = (step: number): number => Math.floor((step % 1) * count);
      for (let i = from; i < to; i++) distances.push(likeness.#distance(barAt(i * Math.SQRT2), barAt(i * Math.E)));
    });
    likeness.#near = quantile(distances, NEAR_SHARE);
    likeness.#spread = Math.max(quantile(distances, 0.5) - likeness.#near, LEAST_DB ** 2);
    return likeness;
  }

  /** 1 for the same sound, and 1/e for bars that differ as much as is usual in this song. */
  between(a: number, b: number): number {
    return Math.exp(-Math.max(0, this.#distance(a, b) - this.#near) / this.#spread);
  }

  #distance(a: number, b: number): number {
    const { heap, kernels } = this.#space;
    const [difference, other] = [this.#scratch, this.#scratch + SIZE];
    heap.set(this.#vectors[a], difference);
    heap.set(this.#vectors[b], other);
    kernels.addScaled(difference, other, -1, SIZE);
    return kernels.dot(difference, difference, SIZE);
  }
}
