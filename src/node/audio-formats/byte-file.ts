import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { locate } from '../file-names.js';

/** Bytes fetched at a time, so that a parser may ask for a few at a time. */
const WINDOW = 1 << 18;
const SEARCHED_AT_ONCE = 1 << 16;

/** Random access to a file, of which only a small window is in memory. */
export class ByteFile {
  readonly size: number;
  readonly #descriptor: number;
  #window = Buffer.alloc(0);
  #start = 0;

  constructor(readonly path: string) {
    const located = locate(path);
    // Before opening, since opening a pipe waits for its writer.
    if (!statSync(located).isFile()) throw new Error('this is not an ordinary file; save the audio to one first');
    this.#descriptor = openSync(located, 'r');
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

  /** The first position from `from` that holds `pattern` and passes `test`, looking no further than `to`. */
  find(pattern: number | string, from: number, to: number, test: (at: number) => boolean): number | undefined {
    for (let start = from; start < Math.min(to, this.size); start += SEARCHED_AT_ONCE) {
      const bytes = this.read(start, SEARCHED_AT_ONCE + String(pattern).length);
      const end = Math.min(SEARCHED_AT_ONCE, to - start);
      for (let i = bytes.indexOf(pattern); i >= 0 && i < end; i = bytes.indexOf(pattern, i + 1)) {
        if (test(start + i)) return start + i;
      }
    }
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
