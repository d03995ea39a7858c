import { countWhile } from '../time/search.js';

/** Work on a file that is still arriving. It yields whenever it needs bytes that have not come, and goes on when asked again. */
export type Parsing<T = void> = Generator<void, T, void>;

/** The start of a file, as far as it has come. It keeps the download's own pieces, and so takes no more memory. */
export class ArrivingBytes {
  readonly #pieces: { start: number; bytes: Uint8Array }[] = [];
  length = 0;

  add(bytes: Uint8Array): void {
    this.#pieces.push({ start: this.length, bytes });
    this.length += bytes.length;
  }

  /** A copy of bytes that have come. */
  slice(from: number, to: number): Uint8Array<ArrayBuffer> {
    const pieces = this.#pieces;
    const copy = new Uint8Array(to - from);
    const first = countWhile(pieces.length, (i) => pieces[i].start <= from) - 1;
    for (let i = first; i < pieces.length && pieces[i].start < to; i++) {
      const { start, bytes } = pieces[i];
      copy.set(bytes.subarray(Math.max(0, from - start), to - start), Math.max(0, start - from));
    }
    return copy;
  }

  /** Waits until the file is this long. */
  *reach(length: number): Parsing {
    while (this.length < length) yield;
  }

  *read(at: number, count: number): Parsing<Uint8Array<ArrayBuffer>> {
    yield* this.reach(at + count);
    return this.slice(at, at + count);
  }

  *view(at: number, count: number): Parsing<DataView> {
    return new DataView((yield* this.read(at, count)).buffer);
  }

  *text(at: number, count: number): Parsing<string> {
    return String.fromCharCode(...(yield* this.read(at, count)));
  }
}
