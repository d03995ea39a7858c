import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';

/** Bytes fetched at a time, so that a parser may ask for a few at a time. */
const WINDOW = 1 << 18;

/** Random access to a file, of which only a small window is in memory. */
export class ByteFile {
  readonly size: number;
  readonly #descriptor: number;
  #window = Buffer.alloc(0);
  #start = 0;

  constructor(readonly path: string) {
    // Before opening, since opening a pipe waits for its writer.
    if (!statSync(path).isFile()) throw new Error('this is not an ordinary file; save the audio to one first');
    this.#descriptor = openSync(path, 'r');
    this.size = fstatSync(this.#descriptor).size;
  }

  /** The bytes from `at`, fewer than `length` where the file ends. They stay valid after later reads. */
  read(at: number, length: number): Buffer {
    const end = Math.min(at + length, this.size);
    if (at >= end) return Buffer.alloc(0);
    if (at < this.#start || end > this.#start + this.#window.length) {
      const window = Buffer.allocUnsafeSlow(Math.min(length + WINDOW, this.size - at));
      if (readSync(this.#descriptor, window, 0, window.length, at) < window.length) {
        throw new Error('the file shrank while it was being read');
      }
      this.#window = window;
      this.#start = at;
    }
    return this.#window.subarray(at - this.#start, end - this.#start);
  }

  /** The bytes from `at`, one character each. */
  text(at: number, length: number): string {
    return this.read(at, length).toString('latin1');
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
