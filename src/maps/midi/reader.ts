import { ascii, TempoMapError } from '../file.js';

export const integer = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** Reads the bytes of a MIDI file in order, and names the place of a fault. */
export class Reader {
  readonly #bytes: Uint8Array;
  at: number;

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes;
    this.at = at;
  }

  damaged(what: string): Error {
    return new TempoMapError(`The MIDI file ${what} at byte ${this.at}; export it again`);
  }

  skip(count: number): void {
    if (this.at + count > this.#bytes.length) throw this.damaged('is cut short');
    this.at += count;
  }

  take(count: number): Uint8Array {
    this.skip(count);
    return this.#bytes.subarray(this.at - count, this.at);
  }

  byte(): number {
    this.skip(1);
    return this.#bytes[this.at - 1];
  }

  /** A number of one to four bytes, seven bits in each. */
  quantity(): number {
    for (let value = 0, count = 0; count < 4; count++) {
      const byte = this.byte();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.damaged('has an overlong number');
  }
}

/** Moves a reader from the start of an .rmi file to the contents of its `data` chunk. */
export function unwrap(file: Reader): void {
  file.skip(12);
  for (;;) {
    const name = ascii(file.take(4), 0);
    const length = integer(Uint8Array.from(file.take(4)).reverse());
    if (name === 'data') return;
    file.skip(length + (length % 2));
  }
}
