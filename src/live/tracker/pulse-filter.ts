import { FRAME_MS } from '../../analysis/listen/onset-features.js';
import type { TempoRange } from '../../analysis/types.js';
import { FASTEST_GUESS, type Guess, SLOWEST_GUESS, STEP_FRAMES } from './network.js';
import { T } from './tuning.js';

/** Fills `weights` with the probabilities that `odds` stand for, raised to `power`, and none of them near 0. */
function temper(weights: Float64Array, odds: Float32Array, power: number): void {
  let sum = 0;
  for (let i = 0; i < odds.length; i++) {
    weights[i] = Math.exp(Math.min(odds[i], 50));
    sum += weights[i];
  }
  for (let i = 0; i < odds.length; i++) weights[i] = ((weights[i] * odds.length) / (sum || 1) + T.floor) ** power;
  weights[odds.length] = weights[0];
}

function between(values: Float64Array, place: number): number {
  const i = Math.floor(place);
  return values[i] + (values[i + 1] - values[i]) * (place - i);
}

/**
 * The probability of every beat length and phase, given the sound so far: the forward pass of the hidden Markov model
 * of Krebs, Böck and Widmer. A state is a length in frames, and the frames since the last beat.
 */
export class PulseFilter {
  readonly #lengths: number[];
  /** For each length, the probability of each phase. */
  readonly #rows: Float64Array[];
  /** For each length, the chance that each other length comes next. */
  readonly #changes: Float64Array[];
  readonly #tempoPlaces: number[];
  readonly #arrivals: Float64Array;
  readonly #phaseWeights: Float64Array;
  readonly #tempoWeights: Float64Array;
  /** For each length, its probability averaged over the last seconds. */
  readonly #usual: Float64Array;
  readonly #guess: Guess;

  constructor({ minTempo, maxTempo }: Required<TempoRange>, guess: Guess) {
    const shortest = Math.floor(60_000 / maxTempo / FRAME_MS);
    const count = Math.ceil(60_000 / minTempo / FRAME_MS) - shortest + 1;
    const lengths = Array.from({ length: count }, (_, i) => shortest + i);
    this.#lengths = lengths;
    this.#rows = lengths.map((length) => new Float64Array(length));
    this.#changes = lengths.map((from) => {
      const chances = Float64Array.from(lengths, (to) => Math.exp(-T.change * Math.abs(Math.log(to / from))));
      const sum = chances.reduce((a, b) => a + b);
      return chances.map((chance) => chance / sum);
    });
    this.#tempoPlaces = lengths.map((length) => {
      const share = Math.log(60_000 / FRAME_MS / length / SLOWEST_GUESS) / Math.log(FASTEST_GUESS / SLOWEST_GUESS);
      return Math.max(0, Math.min(1, share)) * (guess.tempo.length - 1);
    });
    this.#arrivals = new Float64Array(count);
    this.#usual = new Float64Array(count);
    this.#phaseWeights = new Float64Array(guess.phase.length + 1);
    this.#tempoWeights = new Float64Array(guess.tempo.length + 1);
    this.#guess = guess;
    this.reset();
  }

  /** Forgets the music. */
  reset(): void {
    for (const row of this.#rows) row.fill(1 / row.length / this.#rows.length);
    this.#usual.fill(0);
  }

  /** Moves on by one step of the network, and weighs its guess. */
  step(): void {
    const { beats, phase, tempo } = this.#guess;
    for (let frame = 0; frame < STEP_FRAMES; frame++) this.#advance();
    temper(this.#phaseWeights, phase, T.phase);
    temper(this.#tempoWeights, tempo, T.tempo);
    const rows = this.#rows;
    let total = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const weight =
        between(this.#tempoWeights, this.#tempoPlaces[i]) * Math.exp(-T.prior * Math.log2(row.length / 26) ** 2);
      for (let back = 0; back < STEP_FRAMES; back++) {
        row[2 * STEP_FRAMES - 1 - back] *= Math.exp(T.beat * (Math.max(-6, beats[back]) + T.bias));
      }
      for (let since = 0; since < row.length; since++) {
        row[since] *= weight * between(this.#phaseWeights, (since * phase.length) / row.length);
        total += row[since];
      }
    }
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      // A new song may start at any moment, so no state is ever ruled out.
      const least = T.jump / rows.length / row.length;
      let sum = 0;
      for (let since = 0; since < row.length; since++) {
        row[since] = row[since] / total + least;
        sum += row[since];
      }
      this.#usual[i] += T.slow * (sum - this.#usual[i]);
    }
  }

  /** The likeliest beat length, and the frames since its last beat, as means over the states around them. */
  best(): { length: number; since: number } {
    const rows = this.#rows;
    const mass = rows.map((row) => row.reduce((a, b) => a + b));
    const around = (i: number): number => (mass[i - 1] ?? 0) + 1.5 * mass[i] + (mass[i + 1] ?? 0);
    let top = 0;
    for (let i = 1; i < rows.length; i++) if (around(i) > around(top)) top = i;
    const centre = this.#lengths[top];
    const near = rows.filter((row) => Math.abs(row.length / centre - 1) <= 0.1);
    const phases = new Float64Array(centre);
    for (const row of near)
      for (let s = 0; s < row.length; s++) phases[Math.round((s * centre) / row.length) % centre] += row[s];
    const window = (at: number): number => {
      let sum = 0;
      for (let d = -T.win; d <= T.win; d++) sum += phases[(at + d + centre) % centre] * (1 - Math.abs(d) / (T.win + 2));
      return sum;
    };
    let peak = 0;
    for (let s = 1; s < centre; s++) if (window(s) > window(peak)) peak = s;
    let [weight, length, phase] = [0, 0, 0];
    for (const row of near) {
      for (let s = 0; s < row.length; s++) {
        const off = ((s / row.length - peak / centre + 1.5) % 1) - 0.5;
        if (Math.abs(off) * centre > T.win + 0.5) continue;
        weight += row[s];
        length += row[s] * row.length;
        phase += row[s] * off;
      }
    }
    return { length: length / weight, since: (peak / centre + phase / weight) * (length / weight) };
  }

  /** One frame passes. The length can change only as a beat ends. */
  #advance(): void {
    const rows = this.#rows;
    const arrivals = this.#arrivals.fill(0);
    for (let from = 0; from < rows.length; from++) {
      const row = rows[from];
      const changes = this.#changes[from];
      const ending = row[row.length - 1];
      for (let to = 0; to < rows.length; to++) arrivals[to] += ending * changes[to];
      row.copyWithin(1, 0);
    }
    for (let to = 0; to < rows.length; to++) rows[to][0] = arrivals[to];
  }
}
