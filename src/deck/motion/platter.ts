import { INSTANT } from '../../time/segment.js';
import type { Order } from './deck-planner.js';
import { type DeckState, MAX_SPEED, motorSpeed } from './state.js';

/** A changing speed is held for this long (s) at a time: too short for the ear to pick out the steps. */
const STEP = 0.003;
/** A long glide takes longer steps instead of more of them. */
const MAX_STEPS = 250;
/** How quickly (s) the record catches up with a hand. It bridges the gaps between pointer events. */
const GRIP = 0.025;
/** After this many times `GRIP`, less than a thousandth of the way is left. */
const GRIP_SPAN = 7;

const stepsIn = (length: number): number => Math.max(1, Math.min(MAX_STEPS, Math.round(length / STEP)));

/** An order that calls `at` with the share of `length` that is over at the start and at the end of each step. */
function curve(
  start: number,
  length: number,
  at: (state: DeckState, from: number, to: number) => Partial<DeckState>,
): Order {
  const steps = stepsIn(length);
  const step = Math.max(length / steps, STEP / 10);
  return {
    repeats: true,
    when(_playhead, after) {
      const next = Math.floor((after - start + 2 * INSTANT) / step) + 1;
      return next > steps ? Infinity : start + next * step;
    },
    move(state, audioTime) {
      const done = Math.round((audioTime - start) / step);
      return at(state, done / steps, (done + 1) / steps);
    },
  };
}

/** Takes the speed from `from` to the motor's in a straight line over `length` seconds, and then lets go. */
export function glide(start: number, length: number, from: number): Order {
  return curve(start, length, (state, begun, ended) => ({
    platter: begun >= 1 || !length ? undefined : from + ((motorSpeed(state) - from) * (begun + ended)) / 2,
  }));
}

/** Takes the speed smoothly from `from` to `to`, and holds it there. */
export function spin(start: number, from: number, to: number): Order {
  return curve(start, GRIP, (_state, _begun, ended) => ({ platter: from + (to - from) * Math.min(1, ended) }));
}

/** The share of a drag that is still to go, after a share of its time. */
const leftOf = (share: number): number =>
  share >= 1 ? 0 : (Math.exp(-GRIP_SPAN * share) - Math.exp(-GRIP_SPAN)) / (1 - Math.exp(-GRIP_SPAN));

/** Moves the record by `distance` song ms, quickly at first, and then holds it still or lets go. */
export class Drag {
  readonly order: Order;
  readonly #start: number;
  readonly #distance: number;
  readonly #length: number;

  constructor(start: number, distance: number, hold: boolean) {
    this.#start = start;
    this.#distance = distance;
    // A long way takes longer, so as to stay within the top speed.
    this.#length = GRIP_SPAN * Math.max(GRIP, Math.abs(distance) / 1000 / MAX_SPEED);
    this.order = curve(start, this.#length, (_state, begun, ended) => ({
      platter:
        begun >= 1 && !hold
          ? undefined
          : (distance * (leftOf(begun) - leftOf(ended))) / ((ended - begun) * this.#length * 1000),
    }));
  }

  /** Song ms that it has yet to cover at an audio time. */
  remainingAt(audioTime: number): number {
    const steps = stepsIn(this.#length);
    const place = ((audioTime - this.#start) / this.#length) * steps;
    const [before, after] = [leftOf(Math.floor(place) / steps), leftOf(Math.floor(place + 1) / steps)];
    return this.#distance * (before + (after - before) * (place % 1));
  }
}
