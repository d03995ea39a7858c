import { endingAt, foresee } from '../time/foresee.js';
import { Playhead } from '../time/playhead.js';
import { lastOrFirst } from '../time/search.js';
import { type Arrival, INSTANT, type Loop, type Segment } from '../time/segment.js';

/** All that decides how a song moves from one moment on. Immutable. */
export interface Motion {
  readonly position: number;
  readonly playing: boolean;
  readonly rate: number;
  readonly loop?: Loop;
  /** Whether the whole song loops. */
  readonly repeat: boolean;
  /** The position to end at, from `stopAt`. */
  readonly end?: number;
}

/** What to change, given the state at an audio time. Undefined changes nothing. */
export type Move<State> = (state: State, audioTime: number) => Partial<State> | undefined;

/** A move that waits for its moment. The moment is worked out afresh whenever anything else changes. */
export interface Order<State> {
  /** The audio time, from `after` on, at which to move if all goes on as `playhead` says. Infinity if there is none. */
  when(playhead: Playhead, after: number): number;
  readonly move: Move<State>;
  /** Set if it moves again and again. `when` must then give a time later than `after`. */
  readonly repeats?: boolean;
  /** Set if an event is raised when it is heard to be carried out. */
  readonly arrival?: Arrival;
}

/** A segment, with the state that led to it. */
export interface PlannedSegment<State> extends Segment {
  readonly state: State;
}

/**
 * Works out the playhead of a player that does exactly as it is told, from the moves made so far and the orders that are
 * waiting. A player with more ways to move, such as a deck, has a larger state and overrides how that state plays out.
 */
export class Planner<State extends Motion> {
  /** In ms. A new one counts from the next plan. */
  duration: number;
  playhead: Playhead;
  /** When the latest change takes effect. */
  changedAt = -Infinity;
  /** At most one of each kind, with the audio time at which the present plan carries it out. */
  protected orders = new Map<string, { order: Order<State>; dueAt: number }>();

  /** The song starts out at rest. */
  constructor(state: State, duration: number) {
    this.duration = duration;
    const rest = { audioTime: -Infinity, position: state.position, rate: 0, state };
    this.playhead = new Playhead([rest]);
  }

  /** The state at an audio time: by default, as of the latest change. */
  stateAt(audioTime = this.changedAt, playhead = this.playhead): State {
    const { position, loop } = playhead.continuedAt(audioTime);
    return { ...this.segmentAt(audioTime, playhead).state, position, loop };
  }

  /** Sets an order in the place of the last of its kind, or withdraws that. It counts from the next plan. */
  order(kind: string, order?: Order<State>): void {
    if (order) this.orders.set(kind, { order, dueAt: Infinity });
    else this.orders.delete(kind);
  }

  /** Makes moves at `audioTime`, which is no earlier than the last, and returns the segments from there on. */
  plan(audioTime: number, ...moves: Move<State>[]): PlannedSegment<State>[] {
    for (const [kind, entry] of this.orders) {
      // An order that has been carried out is over. One with an event that falls on this very instant is left to come.
      if (entry.dueAt < audioTime + (entry.order.arrival ? -INSTANT : INSTANT)) this.orders.delete(kind);
      else entry.dueAt = Infinity;
    }
    let state = this.stateAt(audioTime);
    for (const move of moves) state = this.moved(state, move(state, audioTime));

    // `open` is what follows from the latest state by itself. Each order that falls due settles a part of it.
    const settled: PlannedSegment<State>[] = [];
    let open = this.#playOut(state, audioTime);
    for (let now = audioTime; ; ) {
      const playhead = new Playhead(open);
      const waiting = [...this.orders.values()].filter(({ dueAt }) => dueAt === Infinity);
      const times = waiting.map(({ order }) => order.when(playhead, now));
      now = Math.min(...times);
      const due = waiting.filter((_, i) => times[i] < now + INSTANT);
      const arrival = due.find(({ order }) => order.arrival)?.order.arrival;
      // Once the song has ended, orders wait for whatever starts it again. A jump may still be made at its very end.
      const end = open.find((segment) => segment.arrival === 'end');
      const grace = arrival && end?.position === this.duration ? INSTANT : 0;
      if (now >= (end?.audioTime ?? Infinity) + grace) break;

      const before = this.stateAt(now, playhead);
      state = before;
      for (const entry of due) {
        state = this.moved(state, entry.order.move(state, now));
        if (!entry.order.repeats) entry.dueAt = now;
      }
      if (state === before) continue;
      settled.push(...open.filter((segment) => segment.audioTime < now - INSTANT));
      open = this.#playOut(state, now);
      open[0] = { arrival, ...open[0] };
    }
    settled.push(...open);
    this.playhead = this.playhead.with(settled);
    this.changedAt = audioTime;
    return settled;
  }

  /** The segments that a state leads to by itself, from an audio time on. */
  segmentsOf({ position, playing, rate, loop, repeat, end }: State, audioTime: number): Segment[] {
    const start = { audioTime, position: Math.min(position, this.duration), rate: playing ? rate : 0, loop };
    return endingAt(foresee(start, this.duration, repeat), end);
  }

  /** The state after a move. It is the very same object if the move changes nothing. */
  protected moved(state: State, change: Partial<State> | undefined): State {
    return change ? { ...state, ...change } : state;
  }

  protected segmentAt(audioTime: number, { segments }: Playhead): PlannedSegment<State> {
    return lastOrFirst(segments, (segment) => segment.audioTime < audioTime + INSTANT) as PlannedSegment<State>;
  }

  #playOut(state: State, audioTime: number): PlannedSegment<State>[] {
    return this.segmentsOf(state, audioTime).map((segment) => ({ ...segment, state }));
  }
}
