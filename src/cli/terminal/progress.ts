import { basename } from 'node:path';
import type { Watcher } from '../jobs/watcher.js';
import { showStatus, warn } from './print.js';

const BAR_CELLS = 20;
const REDRAW_MS = 100;

/** One bar for the work on a list of files. */
export class Progress {
  readonly #verb: string;
  readonly #total: number;
  /** How far each file in hand has got. */
  readonly #active = new Map<string, number>();
  #finished = 0;
  #drawnAt = -Infinity;

  constructor(verb: string, total = 1) {
    this.#verb = verb;
    this.#total = total;
  }

  /** Shows the progress and the warnings of one file's work. */
  async track<T>(file: string, work: (watcher: Watcher) => Promise<T>): Promise<T> {
    const progress = (fraction: number): void => {
      this.#active.set(file, fraction);
      if (performance.now() - this.#drawnAt >= REDRAW_MS) this.#draw();
    };
    try {
      return await work({ progress, warn: (message) => warn(file, message) });
    } finally {
      this.#active.delete(file);
      if (++this.#finished === this.#total) showStatus('');
    }
  }

  #draw(): void {
    this.#drawnAt = performance.now();
    const fraction = [...this.#active.values()].reduce((sum, part) => sum + part, this.#finished) / this.#total;
    const bar = '#'.repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '-');
    const count = this.#total > 1 ? ` ${this.#finished}/${this.#total}` : '';
    const [oldest] = this.#active.keys();
    showStatus(`${this.#verb} [${bar}] ${Math.floor(fraction * 100)}%${count} ${basename(oldest)}`);
  }
}
