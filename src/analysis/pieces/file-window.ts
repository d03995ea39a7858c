import { CAUSES } from '../../loading/attempts.js';

/** The bytes of the file that are asked for, and held, at once. */
const WINDOW_BYTES = 4 * 2 ** 20;
/** The ms to wait before each new attempt at a request that has failed. */
const RETRIES = [250, 1000, 3000];

/** A file on a server that answers range requests. */
export interface RangedFile {
  readonly url: string;
  readonly size: number;
  readonly request: RequestInit;
}

/** How a file is read. */
export interface WindowOptions {
  readonly signal: AbortSignal;
  /** Called whenever bytes arrive. */
  onBytes(): void;
  /** Called when the file can no longer be reached. */
  onLost(error: Error): void;
}

/**
 * Reads parts of a file through one buffer that moves along it. Most of a video is pictures, and a cache of what arrives
 * would keep those just long enough to pile up as garbage that is seldom collected.
 */
export class FileWindow {
  readonly size: number;
  readonly #file: RangedFile | Blob;
  readonly #options: WindowOptions;
  readonly #bytes: Uint8Array;
  /** The part of the file that is held. */
  #from = 0;
  #to = 0;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(file: RangedFile | Blob, options: WindowOptions) {
    this.size = file.size;
    this.#file = file;
    this.#options = options;
    this.#bytes = new Uint8Array(Math.min(WINDOW_BYTES, file.size));
  }

  /** A copy of the bytes from `start` up to `end`. Reads take turns. */
  read(start: number, end: number): Promise<Uint8Array> {
    const reading = this.#lastRead.then(() => this.#copy(start, end));
    this.#lastRead = reading;
    return reading;
  }

  async #copy(start: number, end: number): Promise<Uint8Array> {
    const copy = new Uint8Array(end - start);
    for (let at = start; at < end; ) {
      if (at < this.#from || at >= this.#to) await this.#moveTo(at);
      const part = this.#bytes.subarray(at - this.#from, Math.min(end, this.#to) - this.#from);
      copy.set(part, at - start);
      at += part.length;
    }
    return copy;
  }

  /** Holds at least one byte from `start` on. A server may send less than it is asked for. */
  async #moveTo(start: number): Promise<void> {
    const { signal, onLost } = this.#options;
    this.#from = this.#to = start;
    for (let attempt = 0; ; attempt++) {
      const cause = await this.#fill().catch((error) => error);
      signal.throwIfAborted();
      if (this.#to > start) return;
      if (attempt === RETRIES.length) {
        const error = new Error(CAUSES.cutOff, { cause });
        onLost(error);
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, RETRIES[attempt]));
    }
  }

  async #fill(): Promise<void> {
    const end = Math.min(this.size, this.#from + this.#bytes.length);
    const reader = (await this.#open(this.#from, end)).getReader();
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      this.#bytes.set(step.value, this.#to - this.#from);
      this.#to += step.value.length;
      this.#options.onBytes();
    }
  }

  async #open(start: number, end: number): Promise<ReadableStream<Uint8Array>> {
    const file = this.#file;
    if (!('url' in file)) return file.slice(start, end).stream();
    const headers = { Range: `bytes=${start}-${end - 1}` };
    const { status, body } = await fetch(file.url, { ...file.request, headers, signal: this.#options.signal });
    if (status !== 206 || !body) throw new Error(CAUSES.status(status));
    return body;
  }
}
