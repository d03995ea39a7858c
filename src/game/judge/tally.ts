import type { Score } from './types.js';
import type { RatingWindow } from './windows.js';

/** Keeps the score. */
export class Tally {
  readonly #counts: Map<string, number>;
  #judged = 0;
  #earned = 0;
  #maxCombo = 0;
  combo = 0;
  strays = 0;

  constructor(windows: readonly RatingWindow[]) {
    this.#counts = new Map([...windows.map(({ name }) => name), 'miss'].map((name) => [name, 0]));
  }

  /** Counts a judgement, which is a miss if it is in no window, and returns its rating. */
  add(window: RatingWindow | undefined): string {
    const rating = window?.name ?? 'miss';
    this.#counts.set(rating, (this.#counts.get(rating) ?? 0) + 1);
    this.#judged++;
    this.#earned += window?.weight ?? 0;
    this.combo = window ? this.combo + 1 : 0;
    this.#maxCombo = Math.max(this.#maxCombo, this.combo);
    return rating;
  }

  get score(): Score {
    return {
      combo: this.combo,
      maxCombo: this.#maxCombo,
      accuracy: this.#judged ? this.#earned / this.#judged : 1,
      counts: Object.fromEntries(this.#counts),
      strays: this.strays,
    };
  }
}
