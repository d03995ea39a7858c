import type { KnownSource } from '../capture/listen-source.js';
import { openInput } from '../capture/open-input.js';
import { Analysers } from './analysers.js';
import type { Frame } from './frame.js';
import { NOTE_COUNT } from './notes.js';

/** See `SpectrumOptions`. */
export interface SourceTapOptions {
  size: number;
  mute: boolean;
  offset: number;
}

/** A spectrum's hold on one source. It reads silence while the source opens, and after it has failed. */
export class SourceTap {
  readonly #life = new AbortController();
  readonly #levels = new Float32Array(NOTE_COUNT);
  readonly #options: SourceTapOptions;
  readonly #report: (error: Error) => void;
  #open: { analysers: Analysers; from: AudioNode | undefined; to: AudioNode } | undefined;

  constructor(options: SourceTapOptions, report: (error: Error) => void) {
    this.#options = options;
    this.#report = report;
  }

  /** Rejects if the source cannot be heard, unless the tap was closed meanwhile. */
  async open(source: KnownSource): Promise<void> {
    const { size, mute, offset } = this.#options;
    const { signal } = this.#life;
    const fail = (error: Error): void => {
      this.close();
      this.#report(error);
    };
    try {
      const input = await openInput(source, { signal, fail, mute });
      const from = source.type === 'node' ? source.node : undefined;
      if (!signal.aborted) this.#open = { analysers: new Analysers(input, size, offset), from, to: input.node };
    } catch (error) {
      if (signal.aborted) return;
      this.close();
      throw error;
    }
  }

  /** Mends the connection from a node whose owner has disconnected it. */
  reconnect(): void {
    this.#open?.from?.connect(this.#open.to);
  }

  /** The level of each note, in an array that is reused. */
  read(frame: Frame): Float32Array {
    this.#open?.analysers.read(this.#levels, frame);
    return this.#levels;
  }

  close(): void {
    this.#life.abort();
    this.#open?.analysers.disconnect();
    this.#open = undefined;
    this.#levels.fill(0);
  }
}
