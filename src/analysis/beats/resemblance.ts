import { bandCentre } from '../evidence/onset-features.js';
import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { inSlices } from './curves.js';

// The bar network was trained on what this computes, which tools/training/features.py repeats.

/** A half beat is compared with this many on each side, which is two bars of four. */
const LAGS = 16;
/** Where each view of a half beat lies in its row. Sizes are whole sixteens for the kernels, so the chord is padded. */
const [NOTES, CHORD, BASS, TIMBRE] = [
  { start: 0, size: BANDS },
  { start: BANDS, size: 16 },
  { start: BANDS + 16, size: 16 },
  { start: BANDS + 32, size: BANDS },
];
const VIEWS = [NOTES, CHORD, BASS, TIMBRE];
const ROW = TIMBRE.start + TIMBRE.size;
/** For each band, its place among the twelve pitch classes. The lowest eight are too wide to have one, and get -1. */
const PITCHES = Float64Array.from({ length: BANDS }, (_, band) =>
  band < 8 ? -1 : (12 * Math.log2(bandCentre(band))) % 12,
);

/** Writes the four views of a spectrum into a row of zeros. A note is what a band has above the five bands around it. */
function describe(row: Float32Array, spectrum: Float32Array): void {
  row.set(spectrum.subarray(0, BASS.size), BASS.start);
  row.set(spectrum, TIMBRE.start);
  for (let band = 0; band < BANDS; band++) {
    const low = Math.max(0, band - 2);
    const high = Math.min(BANDS, band + 3);
    let around = 0;
    for (let other = low; other < high; other++) around += spectrum[other];
    const note = Math.max(0, spectrum[band] - around / (high - low));
    row[NOTES.start + band] = note;
    if (PITCHES[band] < 0) continue;
    const below = Math.floor(PITCHES[band]);
    row[CHORD.start + below] += note * (below + 1 - PITCHES[band]);
    row[CHORD.start + ((below + 1) % 12)] += note * (PITCHES[band] - below);
  }
}

/** Takes from each row the mean of the rows within `LAGS` of it, which leaves what sets it apart from its passage. */
function* centred(space: Workspace, rows: readonly Float32Array[]): Generator<void, Float32Array[]> {
  const { heap, kernels } = space;
  const [sum, scratch] = [space.allocate(ROW), space.allocate(ROW)];
  const addToSum = (index: number, sign: number): void => {
    if (index < 0 || index >= rows.length) return;
    heap.set(rows[index], scratch);
    kernels.addScaled(sum, scratch, sign, ROW);
  };
  const result = emptyRows(rows.length);
  for (let i = 0; i < LAGS; i++) addToSum(i, 1);
  yield* inSlices(rows.length, ROW, (from, to) => {
    for (let i = from; i < to; i++) {
      addToSum(i + LAGS, 1);
      addToSum(i - LAGS - 1, -1);
      heap.set(rows[i], scratch);
      kernels.addScaled(scratch, sum, -1 / (Math.min(rows.length, i + LAGS + 1) - Math.max(0, i - LAGS)), ROW);
      result[i].set(heap.subarray(scratch, scratch + ROW));
    }
  });
  return result;
}

function emptyRows(count: number): Float32Array[] {
  const all = new Float32Array(count * ROW);
  return Array.from({ length: count }, (_, i) => all.subarray(i * ROW, (i + 1) * ROW));
}

/** For each row, each of the `LAGS` rows before it and each view, their correlation. It is 0 where there is no row. */
function* correlate(space: Workspace, rows: readonly Float32Array[]): Generator<void, Float32Array> {
  const { heap, kernels } = space;
  const [ring, scratch] = [space.allocate((LAGS + 1) * ROW), space.allocate(ROW)];
  const correlations = new Float32Array(rows.length * LAGS * VIEWS.length);
  yield* inSlices(rows.length, 4 * ROW, (from, to) => {
    for (let i = from; i < to; i++) {
      const own = ring + (i % (LAGS + 1)) * ROW;
      heap.set(rows[i], scratch);
      heap.fill(0, own, own + ROW);
      for (let view = 0; view < VIEWS.length; view++) {
        const { start, size } = VIEWS[view];
        // The small term keeps a view that hardly differs from its passage, as in silence, from resembling anything.
        const length = Math.sqrt(kernels.dot(scratch + start, scratch + start, size) + 0.01);
        kernels.addScaled(own + start, scratch + start, 1 / length, size);
        for (let lag = 1; lag <= LAGS && lag <= i; lag++) {
          const other = ring + ((i - lag) % (LAGS + 1)) * ROW;
          correlations[(i * LAGS + lag - 1) * VIEWS.length + view] = kernels.dot(own + start, other + start, size);
        }
      }
    }
  });
  return correlations;
}

/**
 * How much each half beat resembles its neighbours in four views: its notes, its chord, its bass and its timbre. A bar
 * tends to start where one run of like half beats ends, and that shows the same in any key and on any instrument.
 */
export class Resemblance {
  readonly #rows: readonly Float32Array[];
  readonly #correlations: Float32Array;

  private constructor(rows: readonly Float32Array[], correlations: Float32Array) {
    this.#rows = rows;
    this.#correlations = correlations;
  }

  /** `halves` holds the spectrum of each half beat. It yields wherever the work may be interrupted. */
  static *of(space: Workspace, halves: Float32Array): Generator<void, Resemblance> {
    const described = emptyRows(halves.length / BANDS);
    yield* inSlices(described.length, 8 * BANDS, (from, to) => {
      for (let i = from; i < to; i++) describe(described[i], halves.subarray(i * BANDS, (i + 1) * BANDS));
    });
    const rows = yield* centred(space, described);
    return new Resemblance(rows, yield* correlate(space, rows));
  }

  /** How much louder each band of a half beat is than in the passage around it. */
  timbreOf(half: number): Float32Array {
    return this.#rows[half].subarray(TIMBRE.start);
  }

  /** Writes from index `at` of `frame` the four correlations of a half beat with each neighbour, the earliest first. */
  write(frame: Float32Array, at: number, half: number): void {
    const views = VIEWS.length;
    for (let lag = 1; lag <= LAGS; lag++) {
      const hasLater = half + lag < this.#rows.length;
      for (let view = 0; view < views; view++) {
        const offset = (lag - 1) * views + view;
        frame[at + (LAGS - lag) * views + view] = this.#correlations[half * LAGS * views + offset];
        frame[at + LAGS * views + offset] = hasLater ? this.#correlations[(half + lag) * LAGS * views + offset] : 0;
      }
    }
  }
}
