import { FRAME_MS } from '../../analysis/evidence/onset-features.js';
import { tempoPlace } from '../../analysis/network/tempo-bins.js';
import type { TempoRange } from '../../analysis/types.js';
import { type Guess, STEP_FRAMES } from './guess.js';

/** No state is less likely than this share of an even spread, however sure the network is. */
const DOUBT = 0.02;
/** One guess is much like the last, so each counts as only this share of a fresh observation. */
const PHASE_POWER = 0.1;
const TEMPO_POWER = 0.02;
/** From one beat to the next, the log odds against a change of length for each unit of its log ratio. */
const CHANGE_COST = 60;
/** The chance in each step that a new song starts, at any tempo and phase. */
const NEW_SONG = 1e-5;
/** States are one reading of the pulse if their lengths are within this share, and their beats within these frames. */
const SAME_LENGTH = 0.1;
const SAME_PHASE = 3;
/** A true length lies between two rows, so each row is judged together with its neighbours. It counts this much more than they do. */
const OWN_WEIGHT = 1.5;

/** Fills `weights` with the probabilities that `odds` stand for, raised to `power`. The first is repeated at the end. */
function temper(weights: Float64Array, odds: Float32Array, power: number): void {
  let most = -Infinity;
  let sum = 0;
  for (let i = 0; i < odds.length; i++) most = Math.max(most, odds[i]);
  for (let i = 0; i < odds.length; i++) {
    weights[i] = Math.exp(odds[i] - most);
    sum += weights[i];
  }
  for (let i = 0; i < odds.length; i++) weights[i] = ((weights[i] * odds.length) / sum + DOUBT) ** power;
  weights[odds.length] = weights[0];
}

/** The states of one beat length. */
interface Row {
  /** For each number of frames since the last beat, its probability. */
  readonly states: Float64Array;
  /** The chance of each row for the next beat. */
  readonly changes: Float64Array;
  /** Where its tempo lies among those that the network guesses. */
  readonly tempoPlace: number;
}

function rowOf(length: number, lengths: readonly number[]): Row {
  const changes = Float64Array.from(lengths, (next) => Math.exp(-CHANGE_COST * Math.abs(Math.log(next / length))));
  const sum = changes.reduce((a, b) => a + b);
  return {
    states: new Float64Array(length),
    changes: changes.map((chance) => chance / sum),
    tempoPlace: tempoPlace(60_000 / FRAME_MS / length),
  };
}

/** A curve between its samples, with no check of its ends since this is the inner loop. */
function between(values: Float64Array, place: number): number {
  const i = place | 0;
  return values[i] + (values[i + 1] - values[i]) * (place - i);
}

/**
 * The probability of every beat length and phase, given the sound so far: the forward pass of the hidden Markov model
 * of Krebs, Böck and Widmer. A state is a length in frames, and the frames since the last beat.
 */
export class PulseFilter {
  readonly #guess: Guess;
  readonly #rows: Row[];
  /** The probability of each row. The arrays after it are room to work in, so that a step does not allocate. */
  readonly #masses: Float64Array;
  readonly #arrivals: Float64Array;
  readonly #phases: Float64Array;
  readonly #phaseWeights: Float64Array;
  readonly #tempoWeights: Float64Array;

  constructor({ minTempo, maxTempo }: Required<TempoRange>, guess: Guess) {
    const shortest = Math.floor(60_000 / maxTempo / FRAME_MS);
    const longest = Math.ceil(60_000 / minTempo / FRAME_MS);
    const lengths = Array.from({ length: longest - shortest + 1 }, (_, i) => shortest + i);
    this.#guess = guess;
    this.#rows = lengths.map((length) => rowOf(length, lengths));
    this.#masses = new Float64Array(lengths.length);
    this.#arrivals = new Float64Array(lengths.length);
    this.#phases = new Float64Array(longest);
    this.#phaseWeights = new Float64Array(guess.phase.length + 1);
    this.#tempoWeights = new Float64Array(guess.tempo.length + 1);
    this.reset();
  }

  /** Forgets the music. */
  reset(): void {
    for (const { states } of this.#rows) states.fill(1 / states.length / this.#rows.length);
  }

  /** Moves on by one step of the network, and weighs its guess. */
  step(): void {
    for (let frame = 0; frame < STEP_FRAMES; frame++) this.#advance();
    const total = this.#weigh();
    const rows = this.#rows;
    for (let i = 0; i < rows.length; i++) {
      const { states } = rows[i];
      const least = NEW_SONG / rows.length / states.length;
      for (let since = 0; since < states.length; since++) states[since] = states[since] / total + least;
    }
  }

  /** The likeliest beat length, and the frames since its last beat, as means over the states around them. */
  best(): { length: number; since: number } {
    const masses = this.#masses;
    const around = (i: number): number => OWN_WEIGHT * masses[i] + (i ? masses[i - 1] : 0) + (masses.at(i + 1) ?? 0);
    let top = 0;
    for (let i = 1; i < masses.length; i++) if (around(i) > around(top)) top = i;
    const span = this.#rows[top].states.length;
    const reach = Math.floor(SAME_LENGTH * span);
    const near = this.#rows.slice(Math.max(0, top - reach), top + reach + 1);
    const peak = this.#likeliestPhase(near, span);
    let mass = 0;
    let length = 0;
    let phase = 0;
    for (const { states } of near) {
      const centre = peak * states.length;
      for (let since = Math.round(centre) - SAME_PHASE; since <= Math.round(centre) + SAME_PHASE; since++) {
        const chance = states[(since + states.length) % states.length];
        mass += chance;
        length += chance * states.length;
        phase += (chance * since) / states.length;
      }
    }
    return { length: length / mass, since: (phase / mass) * (length / mass) };
  }

  /** The phase, from 0 to 1, around which these rows hold the most probability. It is found in `span` steps. */
  #likeliestPhase(rows: readonly Row[], span: number): number {
    const phases = this.#phases.fill(0);
    for (const { states } of rows) {
      for (let since = 0; since < states.length; since++)
        phases[Math.round((since * span) / states.length) % span] += states[since];
    }
    let peak = 0;
    let most = 0;
    for (let at = 0; at < span; at++) {
      let sum = 0;
      for (let off = -SAME_PHASE; off <= SAME_PHASE; off++)
        sum += phases[(at + off + span) % span] * (SAME_PHASE + 2 - Math.abs(off));
      if (sum > most) {
        peak = at;
        most = sum;
      }
    }
    return peak / span;
  }

  /** One frame passes. The length can change only as a beat ends. */
  #advance(): void {
    const rows = this.#rows;
    const arrivals = this.#arrivals.fill(0);
    for (const { states, changes } of rows) {
      const ending = states[states.length - 1];
      for (let next = 0; next < changes.length; next++) arrivals[next] += ending * changes[next];
      states.copyWithin(1, 0);
    }
    for (let next = 0; next < rows.length; next++) rows[next].states[0] = arrivals[next];
  }

  /** Multiplies each state by how well it suits the guess, and returns their sum. */
  #weigh(): number {
    const { phase, tempo } = this.#guess;
    const rows = this.#rows;
    const phaseWeights = this.#phaseWeights;
    temper(phaseWeights, phase, PHASE_POWER);
    temper(this.#tempoWeights, tempo, TEMPO_POWER);
    let total = 0;
    for (let i = 0; i < rows.length; i++) {
      const { states, tempoPlace } = rows[i];
      const weight = between(this.#tempoWeights, tempoPlace);
      const pace = phase.length / states.length;
      let mass = 0;
      for (let since = 0; since < states.length; since++) {
        states[since] *= weight * between(phaseWeights, since * pace);
        mass += states[since];
      }
      this.#masses[i] = mass;
      total += mass;
    }
    return total;
  }
}
