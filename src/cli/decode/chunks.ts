import type { ByteFile } from './byte-file.js';
import { type Broken, damaged, shorterThanDeclared, truncated } from './decoder.js';

/** A chunk's contents. `size` is as declared, and may run past the end of the file. */
export interface Chunk {
  start: number;
  size: number;
}

/** What ffmpeg, SoX, arecord and others write as a size when they stream, and so cannot go back to fill it in. */
export const UNKNOWN_SIZES = [0, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];
/** Real files have about ten. A run of zeros reads as millions of empty ones. */
const MOST_CHUNKS = 1000;

/** The chunks of a WAV or AIFF file whose form starts at `start`. */
export class Chunks {
  readonly #file: ByteFile;
  readonly #found = new Map<string, Chunk>();
  readonly #cutShort: boolean;

  constructor(file: ByteFile, start: number, littleEndian: boolean) {
    const sizeAt = (at: number): number => file.read(at + 4, 4)[littleEndian ? 'readUInt32LE' : 'readUInt32BE']();
    this.#file = file;
    this.#cutShort = !UNKNOWN_SIZES.includes(sizeAt(start)) && start + sizeAt(start) > file.size;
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

  /** The fault of a file that is shorter than its header says, if this one is. */
  get shortfall(): Broken | undefined {
    return this.#cutShort ? shorterThanDeclared() : undefined;
  }

  #missing(name: string): Broken {
    return this.#cutShort ? truncated('it ends before its audio starts') : damaged(`it has no whole '${name}' chunk`);
  }
}
