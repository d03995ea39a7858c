import { inSlices } from '../beats/curves.js';
import { FRAME_MS } from '../evidence/onset-features.js';
import { Series } from '../evidence/series.js';
import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { BRIGHT_MS, type FrameSink } from './wide-band.js';

const ROW_MS = 60;
/** The bright bands that lie above the narrow ones, from 3.5 kHz. */
const TOP_BANDS = 20;
/** The bands of a cell: all the narrow ones, and then those. */
export const CELL_BANDS = BANDS + TOP_BANDS;
/** A byte holds decibels above this, which is far below any sound. */
const LOWEST_DB = -190;
/** Turns the natural logarithm of a power into decibels. `Math.log` is faster than `Math.log10`. */
const DB_PER_NEPER = 10 / Math.LN10;
/** Whatever is this much fainter than the loudest band of the song counts as silence. */
const RANGE_DB = 65;

/** The decibels of some of the bands of one stream, over each row's time. */
class Rows {
  readonly series = new Series(Uint8Array);
  loudest = 0;
  readonly #space: Workspace;
  readonly #sum: number;
  readonly #frames: number;
  readonly #bands: number;
  #count = 0;

  constructor(space: Workspace, frameMs: number, bands: number) {
    this.#space = space;
    this.#sum = space.allocate(bands);
    this.#frames = ROW_MS / frameMs;
    this.#bands = bands;
  }

  push(powers: number, count: number): void {
    const { heap, kernels } = this.#space;
    const [sum, bands] = [this.#sum, this.#bands];
    for (let frame = 1; frame <= count; frame++) {
      kernels.addScaled(sum, powers + frame * BANDS - bands, 1 / this.#frames, bands);
      if (++this.#count % this.#frames) continue;
      const row = this.series.extend(bands);
      for (let band = 0; band < bands; band++) {
        const decibels = Math.min(255, Math.max(0, DB_PER_NEPER * Math.log(heap[sum + band]) - LOWEST_DB)) | 0;
        row[band] = decibels;
        if (decibels > this.loudest) this.loudest = decibels;
      }
      heap.fill(0, sum, sum + bands);
    }
  }

  /** Adds to `cell` each band's mean height above `floor`, from `from` to `to` ms. */
  addMean(cell: Float32Array, floor: number, from: number, to: number): void {
    const [values, bands] = [this.series.values, this.#bands];
    const end = Math.min(to / ROW_MS, values.length / bands);
    for (let row = Math.floor(from / ROW_MS); row < end; row++) {
      const share = ((Math.min(row + 1, end) - Math.max(row, from / ROW_MS)) * ROW_MS) / (to - from);
      for (let band = 0; band < bands; band++) cell[band] += share * Math.max(0, values[row * bands + band] - floor);
    }
  }
}

/** The whole song from the bass to the cymbals, coarse enough to keep for hours. Unlike the features, it keeps its level. */
export class Spectrogram implements FrameSink {
  readonly #narrow: Rows;
  readonly #top: Rows;

  constructor(space: Workspace) {
    this.#narrow = new Rows(space, FRAME_MS, BANDS);
    this.#top = new Rows(space, BRIGHT_MS, TOP_BANDS);
  }

  narrow(_frames: number, count: number, powers: number): void {
    this.#narrow.push(powers, count);
  }

  bright(_frames: number, count: number, powers: number): void {
    this.#top.push(powers, count);
  }

  /** For the time between each edge and the next, in ms, the decibels of each band above silence. */
  *cells(edges: readonly number[]): Generator<void, Float32Array> {
    const cells = new Float32Array((edges.length - 1) * CELL_BANDS);
    const floor = Math.max(0, this.#narrow.loudest - RANGE_DB);
    yield* inSlices(edges.length - 1, 8 * CELL_BANDS, (from, to) => {
      for (let i = from; i < to; i++) {
        this.#narrow.addMean(cells.subarray(i * CELL_BANDS), floor, edges[i], edges[i + 1]);
        this.#top.addMean(cells.subarray(i * CELL_BANDS + BANDS), floor, edges[i], edges[i + 1]);
      }
    });
    return cells;
  }
}
