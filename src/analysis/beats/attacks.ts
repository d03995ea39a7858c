import { ENERGY_MS } from '../evidence/energy.js';
import { highest, inSlices, sumAlong } from './curves.js';

/** An attack is energy in the next 6 ms that was not there in the last 16. */
const AHEAD = ENERGY_MS / 6;
const BEHIND = ENERGY_MS / 16;
/** Both are counted from this share of the coming energy over 100 ms, so that a rise out of silence is not infinite. */
const FLOOR = 0.1;
const FLOOR_RATE = ENERGY_MS / 100;
/** Sound starts and ends where it comes within 50 dB of its peak. */
const AUDIBLE = 1e-5;
/** Keeps a mean of silence from reaching zero, or the denormal numbers that are slow. */
const TINY = 1e-30;
/** A beat may lie this far outside the sound: it may be the one that starts it. */
const MARGIN_MS = 40;
/** The network places a beat to about this many ms, so an attack counts for less the further beyond that it is. */
const SNAP_MS = 14;
const SNAP_STEPS = (3 * SNAP_MS) / ENERGY_MS;
/** A rise of 6 dB has as much say as the network, and the say grows with this power of the rise. */
const CLEAR = 1;
const SHARPNESS = 6;

/** A rise of this much, 18 dB, is taken for a bare click, since only a sound that comes out of silence rises so far. */
const BARE = 7;

/** What the two sweeps over the energy carry from one slice to the next. */
class Sweep {
  behind = 0;
  peak = 0;
  ahead = 0;
  around = 0;
  /** The steps from the first audible one to the one after the last. */
  start = Infinity;
  end = 0;
}

/** Notes in the curve the energy that came before each step. */
function sweepForward(sweep: Sweep, curve: Float32Array, energy: Float32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    curve[i + 1] = sweep.behind;
    sweep.behind += (energy[i] + TINY - sweep.behind) * BEHIND;
    sweep.peak = Math.max(sweep.peak, energy[i]);
  }
}

/** Replaces that by its rise to the energy that comes after, from the last step of a slice to the first. */
function sweepBack(sweep: Sweep, curve: Float32Array, energy: Float32Array, from: number, to: number): void {
  const audible = sweep.peak * AUDIBLE;
  for (let i = to - 1; i >= from; i--) {
    sweep.ahead += (energy[i] + TINY - sweep.ahead) * AHEAD;
    sweep.around += (energy[i] + TINY - sweep.around) * FLOOR_RATE;
    const floor = FLOOR * sweep.around + audible + TINY;
    curve[i + 1] = Math.max(0, Math.sqrt((sweep.ahead + floor) / (curve[i + 1] + floor)) - 1);
    if (energy[i] <= audible) continue;
    sweep.start = i;
    sweep.end = Math.max(sweep.end, i + 1);
  }
}

/** Where sounds start, to a millisecond or two. The network finds the beats; this says exactly when they are struck. */
export class Attacks {
  readonly #curve: Float32Array;
  /** From when to when there may be beats, in ms: the sound, without the silence around it. */
  readonly span: readonly [number, number];

  private constructor(curve: Float32Array, span: [number, number]) {
    this.#curve = curve;
    this.span = span;
  }

  static *of(energy: Float32Array): Generator<void, Attacks> {
    const { length } = energy;
    // One step of silence comes first, so that a sound at the very start has a peak with two sides.
    const curve = new Float32Array(length + 1);
    const sweep = new Sweep();
    yield* inSlices(length, 1, (from, to) => sweepForward(sweep, curve, energy, from, to));
    yield* inSlices(length, 2, (from, to) => sweepBack(sweep, curve, energy, length - to, length - from));
    return new Attacks(curve, [
      sweep.start * ENERGY_MS - MARGIN_MS,
      Math.min(length * ENERGY_MS, sweep.end * ENERGY_MS + MARGIN_MS),
    ]);
  }

  /** The sum of the rises at `ms` and at every `period` after it. A rise of 6 dB counts 1, and one of 12 dB counts 3. */
  along(ms: number, period: number): number {
    return sumAlong(this.#curve, ms / ENERGY_MS + 0.5, period / ENERGY_MS);
  }

  /** The sharpest rise within `reach` ms of `ms`. */
  sharpest(ms: number, reach: number): number {
    const place = ms / ENERGY_MS + 0.5;
    return this.#curve[
      highest(this.#curve, Math.round(place - reach / ENERGY_MS), Math.round(place + reach / ENERGY_MS))
    ];
  }

  /** The time of a bare click within `reach` ms of `ms`, or else `ms`. */
  ontoClick(ms: number, reach: number): number {
    const step = highest(this.#curve, Math.round((ms - reach) / ENERGY_MS), Math.round((ms + reach) / ENERGY_MS));
    return this.#curve[step] > BARE ? (step - 0.5) * ENERGY_MS : ms;
  }

  /**
   * `ms` moved onto the attack near it, if there is a clear one. It is a weighted mean and not a choice, so that a
   * slight change in the audio makes only a slight change here.
   */
  snap(ms: number): number {
    let total = CLEAR ** SHARPNESS;
    let moment = 0;
    const middle = Math.round(ms / ENERGY_MS);
    for (let step = middle - SNAP_STEPS; step <= middle + SNAP_STEPS; step++) {
      const away = (step + 0.5) * ENERGY_MS - ms;
      const weight = ((this.#curve[step + 1] ?? 0) * Math.exp(-0.5 * (away / SNAP_MS) ** 2)) ** SHARPNESS;
      total += weight;
      moment += weight * away;
    }
    return Math.max(0, ms + moment / total);
  }
}
