import { checkKeys } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import type { DeckPlayer } from './deck-player.js';
import type { Order } from './motion/deck-planner.js';
import { Drag, glide, spin } from './motion/platter.js';
import { type DeckState, MAX_SPEED, motorSpeed, speedOf } from './motion/state.js';

/** Options of `bend`. */
export interface BendOptions {
  /** Real ms after which the bend ends. Default: it is held until `endBend()`. */
  duration?: number;
  /** Whether the pitch stays, if the deck keeps it at all. Default false: the bend is heard. */
  keepPitch?: boolean;
}

/** A hand needs no stretcher, and so less warning (s) than other changes. */
const HAND_LEAD = 0.02;
/** The longest brake or momentum, in ms. */
const MAX_GLIDE = 10_000;
/** By default, the ms that the motor takes to make up each unit of speed, and the longest that it takes. */
const INERTIA = 200;
const MAX_INERTIA = 1500;
/** A nudge of the wheel's rim is spread over this many ms. */
const NUDGE = 100;
/** The most by which a nudge bends, as a share of the rate. */
const MAX_NUDGE = 0.3;

type Bend = Pick<DeckState, 'bend' | 'bendsPitch'>;
const UNBENT: Bend = { bend: 1, bendsPitch: false };

/** What a hand does to a turntable: bend, brake, scratch and jog. */
export class PlatterControl {
  readonly #player: DeckPlayer;
  #drag: Drag | undefined;
  /** The bend that is held, to which a nudge adds and returns. */
  #heldBend: Bend = UNBENT;

  constructor(player: DeckPlayer) {
    this.#player = player;
  }

  bend(amount: number, options: BendOptions): void {
    checkNumber('The amount of a bend', amount, -0.5, 0.5);
    checkKeys('bend()', options, ['duration', 'keepPitch']);
    const { duration, keepPitch = false } = options;
    if (duration !== undefined) checkNumber('duration', duration, 1);
    checkOptional('keepPitch', keepPitch, 'boolean');
    const bend = { bend: 1 + amount, bendsPitch: !keepPitch };
    this.#heldBend = duration ? UNBENT : bend;
    this.#bend(bend, duration);
  }

  /** `pause` halts the motor; the platter then runs down. */
  brake(duration: number, pause: () => void): void {
    checkNumber('The duration of a brake', duration, 0, MAX_GLIDE);
    this.#player.together((audioTime) => {
      const speed = speedOf(this.#player.planner.stateAt(audioTime));
      pause();
      if (speed && !this.#player.held) this.#steer(() => glide(audioTime, duration / 1000, speed));
    });
  }

  /** Holds the record at a speed. */
  scratch(speed: number): void {
    checkNumber('The speed of a scratch', speed, -MAX_SPEED, MAX_SPEED);
    this.#player.held = true;
    this.#steer((audioTime, from) => spin(audioTime, from, speed));
  }

  jog(ms: number): void {
    checkNumber('The distance of a jog', ms, -10_000, 10_000);
    const { held, state } = this.#player;
    if (!held && state.playing) {
      const amount = (state.reverse ? -ms : ms) / state.rate / NUDGE;
      const bend = this.#heldBend.bend + Math.max(-MAX_NUDGE, Math.min(MAX_NUDGE, amount));
      this.#bend({ bend, bendsPitch: true }, NUDGE);
      return;
    }
    this.#player.together((audioTime) => {
      const drag = new Drag(audioTime, ms + (this.#drag?.remainingAt(audioTime) ?? 0), held);
      this.#steer(() => drag.order);
      this.#drag = drag;
    }, HAND_LEAD);
  }

  release(options: { momentum?: number }): void {
    checkKeys('endScratch()', options, ['momentum']);
    const { momentum } = options;
    if (momentum !== undefined) checkNumber('momentum', momentum, 0, MAX_GLIDE);
    if (!this.#player.held) return;
    this.#player.held = false;
    this.#steer((audioTime, speed) => {
      const gap = Math.abs(speed - motorSpeed(this.#player.planner.stateAt(audioTime)));
      return glide(audioTime, (momentum ?? Math.min(INERTIA * gap, MAX_INERTIA)) / 1000, speed);
    });
  }

  /** Bends for `duration` ms and then returns to the held bend, or without one, for good. */
  #bend(bend: Bend, duration = 0): void {
    const held = this.#heldBend;
    this.#player.together((audioTime) => {
      const end: Order = { when: (_, after) => Math.max(after, audioTime + duration / 1000), move: () => held };
      this.#player.planner.order('bend', duration ? end : undefined);
      this.#player.move(() => bend);
    });
  }

  /** Hands the platter to a curve, which is made from the time at which it starts and the speed then. */
  #steer(curve: (audioTime: number, speed: number) => Order): void {
    const player = this.#player;
    this.#drag = undefined;
    player.together((audioTime) => {
      const order = curve(audioTime, speedOf(player.planner.stateAt(audioTime)));
      player.planner.order('platter', order);
      player.move(order.move);
    }, HAND_LEAD);
  }
}
