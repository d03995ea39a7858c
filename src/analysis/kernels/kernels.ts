/** Samples in a frame of the spectrum: 64 ms, which tells semitones apart from middle C up. */
export const WINDOW = 512;
/** Bands in a frame. */
export const BANDS = 64;
/** Floats in one of the four rows of history that `rises` keeps: the bands, with a zero on each side. */
export const HISTORY_ROW = BANDS + 4;

/**
 * The inner loops of the analysis. They share one array of floats, and every buffer is an index into it.
 * A kernel may round a count up to whole vectors, so buffers need room for that.
 */
export interface Kernels {
  /** The sum of products of two buffers. `count` is a multiple of 16. */
  dot(a: number, b: number, count: number): number;
  /** Adds `source` times `gain` to `target`. `count` is a multiple of 4. */
  addScaled(target: number, source: number, gain: number, count: number): void;
  /** For each of `count` runs of 16 samples, the sum of the squares of the steps to the samples after them. */
  slopeEnergy(output: number, input: number, count: number): void;
  /** The power in each band of `frames` frames, rounded up to four. `tables` comes from `spectrumTables`. */
  bandPower(
    output: number,
    input: number,
    frames: number,
    hop: number,
    tables: number,
    bins: number,
    scratch: number,
  ): void;
  /**
   * Four features for each band of one frame: its loudness, and the rise of that over the last frame, over the
   * neighbouring bands two frames ago (which vibrato does not raise), and over its running mean.
   */
  rises(output: number, power: number, gain: number, history: number, memoryRate: number): void;
  /**
   * A bank of filters, for `rows` rows, rounded up to four, that start `stride` apart. Each reads `taps` runs of
   * `inputs` floats, `tapStride` apart. `weights` holds, for each eight outputs, their biases and then their weights
   * for each input. Each eight read `slide` further on than the eight before. Results are raised to `least`.
   */
  convolve(
    output: number,
    outputs: number,
    rows: number,
    input: number,
    inputs: number,
    stride: number,
    taps: number,
    tapStride: number,
    weights: number,
    least: number,
    slide: number,
  ): void;
  /**
   * Takes the Viterbi algorithm through `frames` frames, rounded up to four. `scores` and `origins` have a row for each
   * of `count` states, `row` apart, and `scores` has its past before it. `states` holds for each the length of its
   * beat, the weight of the gain at its end, its toll, and the cost of a change to the next state. A beat may be a
   * frame longer at the cost `stretch`, and no change costs more than `jump`. A score is that of the best path that
   * starts a beat of that state at that frame. Its origin is twice the state before, plus 1 if that beat was longer.
   */
  advance(
    scores: number,
    origins: number,
    row: number,
    gains: number,
    frames: number,
    states: number,
    count: number,
    stretch: number,
    jump: number,
  ): void;
}
