import type { ByteFile } from './byte-file.js';
import { type Broken, damaged, shorterThanDeclared, truncated } from './decoder.js';

/** A chunk's contents. `size` is as declared, and may run past the end of the file. */
export interface Chunk {
  start: number;
  size: number;
}

/**
 * Whether a size in bytes is what a writer on a pipe leaves, since it cannot go back to fill it in: 0, or about the most
 * that 31, 32 or 63 bits hold. SoX's is up to 16 MB less, rounded to whole frames, and has its header added.
 */
export function isPlaceholder(size: number): boolean {
  return (
    size === 0 || size >= 2 ** 53 || [2 ** 31, 2 ** 32].some((most) => size > most - 17 * 2 ** 20 && size < most + 4096)
  );
}

/** Real files have about ten. A run of zeros reads as millions of empty ones. */
const MOST_CHUNKS = 1000;

/** The chunks of a WAV or AIFF file whose form starts at `start`. */
export class Chunks {
  readonly #file: ByteFile;
  readonly #found = new Map<string, Chunk>();
  /** The fault of a file that is shorter than its header says, if this one is. */
  readonly shortfall: Broken | undefined;

  constructor(file: ByteFile, start: number, littleEndian: boolean) {
    const sizeAt = (at: number): number => file.read(at + 4, 4)[littleEndian ? 'readUInt32LE' : 'readUInt32BE']();
    this.#file = file;
    const end = isPlaceholder(sizeAt(start)) ? 0 : start + sizeAt(start);
    this.shortfall = end > file.size ? shorterThanDeclared(file.size, end) : undefined;
    for (let at = start + 12, count = 0; at + 8 <= file.size && count < MOST_CHUNKS; count++) {
      const [name, size] = [file.text(at, 4), sizeAt(at)];
      if (!this.#found.has(name)) this.#found.set(name, { start: at + 8, size });
      at += 8 + size;
      // An odd chunk is followed by a zero, which some taggers leave out.
      if (size % 2 && !file.read(at, 1)[0]) at++;
    }
  }

  /** The first chunk of a name. Throws if there is none. */
  find(name: string): Chunk {
    const chunk = this.#found.get(name);
    if (!chunk) throw this.#missing(name);
    return chunk;
  }

  /** The opening bytes of a chunk: from `least` to 64 of them. */
  head(name: string, least: number): Buffer {
    const { start, size } = this.find(name);
    const bytes = this.#file.read(start, Math.min(size, 64));
    if (bytes.length < least) throw this.#missing(name);
    return bytes;
  }

  #missing(name: string): Broken {
    return this.shortfall ? truncated('it ends before its audio starts') : damaged(`it has no whole '${name}' chunk`);
  }
}
