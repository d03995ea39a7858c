import { ENERGY_MS } from '../listen/energy.js';
import { highest, inSlices, readAt } from './curves.js';

/** An attack is energy in the next 6 ms that was not there in the last 16. */
const AHEAD = ENERGY_MS / 6;
const BEHIND = ENERGY_MS / 16;
/** Both are counted from this share of the coming energy over 100 ms, so that a rise out of silence is not infinite. */
const FLOOR = 0.1;
const FLOOR_RATE = ENERGY_MS / 100;
/** Sound starts and ends where it comes within 50 dB of its peak. */
const AUDIBLE = 1e-5;
/** A beat may lie this far outside the sound: it may be the one that starts it. */
const MARGIN_MS = 40;
/** The network places a beat to about this many ms, so an attack counts for less the further beyond that it is. */
const SNAP_MS = 14;
const SNAP_STEPS = (3 * SNAP_MS) / ENERGY_MS;
/** A rise of 6 dB has as much say as the network, and the say grows with this power of the rise. */
const CLEAR = 1;
const SHARPNESS = 6;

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
    const state = new Float64Array(3);
    yield* inSlices(length, 1, (from, to) => {
      let [behind, peak] = state;
      for (let i = from; i < to; i++) {
        curve[i + 1] = behind;
        behind += (energy[i] + 1e-30 - behind) * BEHIND;
        if (energy[i] > peak) peak = energy[i];
      }
      state.set([behind, peak]);
    });
    const audible = state[1] * AUDIBLE;
    state.set([0, 0, length]);
    let end = 0;
    yield* inSlices(length, 2, (from, to) => {
      let [ahead, around, start] = state;
      for (let i = length - 1 - from; i > length - 1 - to; i--) {
        ahead += (energy[i] + 1e-30 - ahead) * AHEAD;
        around += (energy[i] + 1e-30 - around) * FLOOR_RATE;
        const behind = curve[i + 1];
        const floor = FLOOR * around + audible + 1e-30;
        curve[i + 1] = ahead > behind ? Math.sqrt((ahead + floor) / (behind + floor)) - 1 : 0;
        if (energy[i] <= audible) continue;
        start = i;
        end ||= i + 1;
      }
      state.set([ahead, around, start]);
    });
    return new Attacks(curve, [
      state[2] * ENERGY_MS - MARGIN_MS,
      Math.min(length * ENERGY_MS, end * ENERGY_MS + MARGIN_MS),
    ]);
  }

  /** How sharply the sound rises at `ms`: 0 if it does not, 1 for 6 dB, and 3 for 12 dB. */
  at(ms: number): number {
    return readAt(this.#curve, ms / ENERGY_MS + 0.5);
  }

  /** The sharpest rise within `reach` ms of `ms`. */
  sharpest(ms: number, reach: number): number {
    const place = ms / ENERGY_MS + 0.5;
    return this.#curve[
      highest(this.#curve, Math.round(place - reach / ENERGY_MS), Math.round(place + reach / ENERGY_MS))
    ];
  }

  /**
   * `ms` moved onto the attack near it, if there is a clear one. It is a weighted mean and not a choice, so that a
   * slight change in the audio makes only a slight change here.
   */
  snap(ms: number): number {
    let [total, moment] = [CLEAR ** SHARPNESS, 0];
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
