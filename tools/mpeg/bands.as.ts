import { LONG_BANDS, SHORT_BANDS } from './tables.as';

/** Lines in the spectrum of a granule: 18 for each of 32 subbands. */
export const LINES = 576;
/** Bytes from one line of a subband to its next. The subbands lie side by side, so that a vector holds four. */
export const LINE_STEP = 128;

export const LONG = 0;
export const SHORT = 1;
export const MIXED = 2;

/** The scale factor bands of one kind of block, in the stream's order. A short band comes once for each window. */
export class Bands {
  count: i32 = 0;
  /** How many bands are long. They come first. */
  longCount: i32 = 0;
  /** The line at which each band starts, and the last one ends. */
  edges: StaticArray<i32> = new StaticArray<i32>(40);
  /** Where in a spectrum each line goes, in bytes. This also interleaves the three windows of short bands. */
  places: StaticArray<u16> = new StaticArray<u16>(LINES);

  constructor(rateIndex: i32, kind: i32) {
    this.longCount = kind === LONG ? 22 : kind === SHORT ? 0 : rateIndex < 3 ? 8 : 6;
    for (let band = 0; band < this.longCount; band++) this.add(LONG_BANDS[rateIndex][band], this.edges[band], 1);
    for (let band = kind === LONG ? 13 : kind === SHORT ? 0 : 3; band < 13; band++) {
      const start = this.edges[this.count];
      for (let window = 0; window < 3; window++) this.add(SHORT_BANDS[rateIndex][band], start + window, 3);
    }
  }

  /** Which of the three windows a short band is in. */
  windowOf(band: i32): i32 {
    return (band - this.longCount) % 3;
  }

  private add(width: i32, firstLine: i32, step: i32): void {
    const start = this.edges[this.count++];
    this.edges[this.count] = start + width;
    for (let i = 0, line = firstLine; i < width; i++, line += step) {
      this.places[start + i] = u16((line % 18) * LINE_STEP + 4 * (line / 18));
    }
  }
}

const known = new StaticArray<Bands | null>(27);

export function bandsOf(rateIndex: i32, kind: i32): Bands {
  const index = 3 * rateIndex + kind;
  if (!known[index]) known[index] = new Bands(rateIndex, kind);
  return known[index] as Bands;
}
