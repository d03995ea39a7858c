/** Thrown when a frame needs more bytes than it was given. */
export class OutOfBits extends Error {}

/** Reads the bits of a FLAC frame, the highest of each byte first. */
export class BitReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  /** The next bit. */
  position: number;

  constructor(bytes: Uint8Array, start: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.position = 8 * start;
  }

  /** A number of up to 33 bits, which is what the side of 32-bit stereo takes. */
  unsigned(count: number): number {
    if (count > 24) return this.unsigned(count - 16) * 0x1_0000 + this.unsigned(16);
    const value = count && this.#peek() >>> (32 - count);
    this.#advance(count);
    return value;
  }

  signed(count: number): number {
    const value = this.unsigned(count);
    return count && value >= 2 ** (count - 1) ? value - 2 ** count : value;
  }

  /** How many zeros come before the next one. */
  unary(): number {
    for (let zeros = 0; ; zeros += 24) {
      const run = Math.clz32(this.#peek());
      this.#advance(run < 24 ? run + 1 : 24);
      if (run < 24) return zeros + run;
    }
  }

  /** Fills a part of `values` with Rice codes: a unary high part, `width` low bits, and the sign in the lowest. */
  rice(values: Float64Array, from: number, to: number, width: number): void {
    const view = this.#view;
    const lastWord = this.#bytes.length - 4;
    let position = this.position;
    for (let i = from; i < to; i++) {
      const word = position >> 3 <= lastWord ? view.getInt32(position >> 3) << (position & 7) : 0;
      const high = Math.clz32(word);
      const size = high + 1 + width;
      // Nearly every code lies within the 25 bits that one load is sure to give.
      if (size <= 25) {
        const folded = ((high - 1) << width) + (word >>> (32 - size));
        values[i] = (folded >> 1) ^ -(folded & 1);
        position += size;
      } else {
        this.position = position;
        const folded = this.unary() * 2 ** width + this.unsigned(width);
        values[i] = folded % 2 ? -(folded + 1) / 2 : folded / 2;
        position = this.position;
      }
    }
    this.position = position;
  }

  /** At least 25 bits, the next one highest. Those past the end are 0. */
  #peek(): number {
    const [bytes, at] = [this.#bytes, this.position >> 3];
    return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) << (this.position & 7);
  }

  #advance(count: number): void {
    this.position += count;
    if (this.position > 8 * this.#bytes.length) throw new OutOfBits();
  }
}
