import { type Alarm, createAlarm } from '../clock/alarm.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { Playhead } from '../time/playhead.js';
import { type Following, pulseOf } from './leader.js';
import { Lock } from './motion/lock.js';
import { beatsIn, countAt, type Quantum, timeOfPhase } from './motion/pulse.js';
import type { Order } from './motion/score.js';

/** How often (ms) a follower extends its plan, and how far ahead (s) it plans, which is the stall that it rides out. */
const [REVIEW_EVERY, HORIZON] = [250, 1];

/** Who follows whom, to refuse a ring, in which each would answer the other for ever. */
const leaders = new WeakMap<object, object>();

/** What a deck is lined up with: its quantum, and its leader if it has one. */
export class BeatSync {
  quantum: Quantum | null = null;
  readonly #deck: AudioSync;
  readonly #replan: (leaderChanged: boolean) => void;
  #link: { following: Following; alarm: Alarm; cancel?: () => void } | undefined;

  /** `replan` is called when the leader has changed course, and when the plan is due to be extended. */
  constructor(deck: AudioSync, replan: (leaderChanged: boolean) => void) {
    this.#deck = deck;
    this.#replan = replan;
  }

  get following(): Following | undefined {
    return this.#link?.following;
  }

  follow(following: Following): void {
    const { leader } = following;
    for (let other: object | undefined = leader; other; other = leaders.get(other)) {
      if (other === this.#deck)
        throw new Error('A deck cannot follow itself or one of its followers; call unfollow() on that one first');
    }
    const alarm = createAlarm(() => this.#replan(false));
    this.unfollow();
    leaders.set(this.#deck, leader);
    this.#link = {
      following,
      alarm,
      cancel: 'on' in leader ? leader.on('change', () => this.#replan(true)) : undefined,
    };
  }

  unfollow(): void {
    this.#link?.cancel?.();
    this.#link?.alarm.dispose();
    this.#link = undefined;
    leaders.delete(this.#deck);
  }

  /** The order that keeps the deck with its leader from `audioTime` on, if it has one that can be read. */
  steering(audioTime: number): Order | undefined {
    const { grid, stopped, state } = this.#deck;
    const pulse = grid && this.following?.pulse(grid);
    this.#link?.alarm.set(!stopped && state !== 'paused' ? REVIEW_EVERY : Infinity);
    if (!grid || !pulse) return;
    return new Lock(pulse, grid, this.following?.byBeat ? beatsIn(this.quantum ?? 'beat', grid) : 0).order(
      audioTime + HORIZON,
    );
  }

  /**
   * The first audio time from `after` on at which going to `position` keeps the phase: the leader's if it is running,
   * or else the deck's own on `playhead`. With no position, the next start of a quantum. `after` if nothing runs.
   */
  syncTime(playhead: Playhead, after: number, position?: number, quantum = this.quantum): number {
    const own = pulseOf(this.#deck);
    if (!own || !quantum) return after;
    const leader = this.following?.byBeat ? this.following.pulse(own.grid) : undefined;
    const phase = position === undefined ? 0 : countAt(own.grid, position);
    const beats = beatsIn(quantum, own.grid);
    return (
      (leader && timeOfPhase(leader, after, phase, beats)) ??
      timeOfPhase({ ...own, playhead }, after, phase, beats) ??
      after
    );
  }
}
