import { type Alarm, createAlarm } from '../clock/alarm.js';
import { outputClockOf } from '../clock/output-clock.js';
import { playbackContext } from '../page/page-audio.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { Playhead } from '../time/playhead.js';
import type { DeckPlayer } from './deck-player.js';
import { type Following, movingGridOf } from './leader.js';
import type { Order } from './motion/deck-planner.js';
import { Lock, rateFor } from './motion/lock.js';
import { type MovingGrid, playingRateOn, playsOrStarts, spanAt } from './motion/moving-grid.js';
import { beatsIn, countAt, pastNearest, type Quantum, wrap } from './motion/quantum.js';
import { timeOfSyncPoint } from './motion/sync-point.js';

/** How often (ms) a follower extends its plan. */
const REVIEW_EVERY = 250;
/** How far ahead (s) a follower plans. It stays in step through a stall of the page that is shorter than this. */
const HORIZON = 1;

/** The leader of each deck. Decks that followed each other in a ring would correct each other for ever, so that is refused. */
const leaders = new WeakMap<object, object>();

/** What a deck is lined up with: its quantum, and its leader if it has one. */
export class BeatSync {
  quantum: Quantum | null = null;
  readonly #deck: AudioSync;
  readonly #player: () => DeckPlayer | undefined;
  #link: { following: Following; alarm: Alarm; cancel(): void } | undefined;

  /** `player` gives the player of the deck's song, or undefined while none is loaded. */
  constructor(deck: AudioSync, player: () => DeckPlayer | undefined) {
    this.#deck = deck;
    this.#player = player;
  }

  get following(): Following | undefined {
    return this.#link?.following;
  }

  /** How far through its quantum, or its beat, the deck is as heard: from 0 up to 1. */
  get phase(): number {
    const { grid } = this.#deck;
    const beats = beatsIn(this.quantum ?? 'beat', grid);
    return grid ? Math.max(0, wrap(countAt(grid, this.#deck.now().position), beats) / beats) : 0;
  }

  /** Real ms until a waiting start, jump or loop is heard, or else the next start of a quantum. 0 if nothing runs. */
  get timeToSync(): number {
    const planner = this.#player()?.planner;
    if (!planner) return 0;
    const now = outputClockOf(playbackContext()).heard();
    const waiting = ['start', 'jump', 'loop'].map((kind) => planner.dueTime(kind)).filter((time) => time > now);
    let time = Math.min(...waiting);
    if (time === Infinity) time = this.timeInPhase(planner.playhead, now, undefined, this.quantum ?? 'beat');
    return time < Infinity ? (time - now) * 1000 : 0;
  }

  /** If it throws, the deck goes on with the leader that it had. */
  follow(following: Following): void {
    const { leader } = following;
    for (let other: object | undefined = leader; other; other = leaders.get(other)) {
      if (other === this.#deck)
        throw new Error('A deck cannot follow itself or one of its followers; call unfollow() on that one first');
    }
    const cancel = following.onChange(() => this.#player()?.move());
    this.#unlink();
    leaders.set(this.#deck, leader);
    this.#link = { following, cancel, alarm: createAlarm(() => this.#player()?.review()) };
  }

  /** The deck goes on at the leader's tempo, without the small correction that it may be making just now. */
  unfollow(): void {
    const { grid } = this.#deck;
    if (!this.#link) return;
    this.#unlink();
    this.#player()?.move((state) => ({
      leaderTempo: undefined,
      rate: state.leaderTempo && grid ? rateFor(state.leaderTempo, grid, state) : state.rate,
    }));
  }

  /** The order that keeps the deck with its leader from `audioTime` on, if it has one. */
  steering(audioTime: number): Order | undefined {
    const { grid, stopped, state } = this.#deck;
    const { following } = this;
    this.#link?.alarm.set(!stopped && state !== 'paused' ? REVIEW_EVERY : Infinity);
    if (!grid || !following) return;
    const quantum = following.byBeat ? beatsIn(this.quantum ?? 'beat', grid) : 0;
    return new Lock(following.read(grid), grid, quantum).order(audioTime + HORIZON);
  }

  /** When a start from `position` is in phase with the leader. With no leader that is playing, it need not wait. */
  timeOfStart(after: number, position: number): number {
    const { grid } = this.#deck;
    const leader = this.#leader;
    if (!grid || !this.quantum || !leader || !playsOrStarts(leader, after)) return after;
    const time = timeOfSyncPoint(leader, after, {
      quantum: beatsIn(this.quantum, grid),
      phase: countAt(grid, position),
    });
    return time < Infinity ? time : after;
  }

  /**
   * When going to `position` keeps the phase: the leader's if that is playing, or else the deck's own on `playhead`. With no
   * position, it is the next start of a quantum. Infinity while neither is playing.
   */
  timeInPhase(playhead: Playhead, after: number, position?: number, quantum = this.quantum): number {
    const { grid } = this.#deck;
    if (!grid || !quantum) return after;
    const point = { quantum: beatsIn(quantum, grid), phase: position === undefined ? 0 : countAt(grid, position) };
    const own = timeOfSyncPoint({ grid, playhead, factor: 1 }, after, point);
    const leader = this.#leader;
    if (!leader || playingRateOn(spanAt(leader.playhead, after)) <= 0) return own;
    const isHeld = own === Infinity && position !== undefined;
    const end = playhead.segments.find(({ arrival }) => arrival === 'end')?.audioTime ?? Infinity;
    const time = timeOfSyncPoint(leader, after, point);
    // The deck's own song may be over before the leader has come round.
    return isHeld || time >= end ? own : time;
  }

  /** The real ms by which the deck is ahead of another song, within half a quantum. Null unless both have a grid. */
  aheadOf(other: AudioSync, quantum: Quantum): number | null {
    const own = movingGridOf(this.#deck);
    const beats = beatsIn(quantum, own?.grid ?? null);
    const theirs = own && (other === this.following?.leader ? this.following.read(own.grid) : movingGridOf(other));
    const now = this.#deck.timeView()?.audioTimeAt();
    if (!own || !theirs || now === undefined) return null;
    const [count, otherCount] = [own, theirs].map(
      ({ grid, playhead, factor }) => countAt(grid, playhead.positionAt(now)) * factor,
    );
    const { tempo } = own.grid.at(own.playhead.positionAt(now));
    return (pastNearest(count - otherCount, beats) * 60_000) / (tempo * own.rate);
  }

  /** The leader, if its beat is followed. */
  get #leader(): MovingGrid | undefined {
    const { grid } = this.#deck;
    return grid && this.following?.byBeat ? this.following.read(grid) : undefined;
  }

  #unlink(): void {
    this.#link?.cancel();
    this.#link?.alarm.dispose();
    this.#link = undefined;
    leaders.delete(this.#deck);
  }
}
