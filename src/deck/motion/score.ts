import { endingAt, foresee } from '../../time/foresee.js';
import { Playhead } from '../../time/playhead.js';
import { EPSILON, lastOrFirst } from '../../time/search.js';
import { type Arrival, audioTimeAlong, INSTANT, type Segment } from '../../time/segment.js';
import { type DeckSegment, type DeckState, slipped, speedOf } from './state.js';

/** What to change, given the state at an audio time. Undefined changes nothing. */
export type Move = (state: DeckState, audioTime: number) => Partial<DeckState> | undefined;

/** A move that waits for its moment. The moment is worked out afresh whenever anything else changes. */
export interface Order {
  /** The audio time, from `after` on, at which to move if all goes on as `playhead` says. Infinity if there is none. */
  when(playhead: Playhead, after: number): number;
  readonly move: Move;
  /** Set if it moves again and again. `when` must then give a time later than `after`. */
  readonly repeats?: boolean;
  /** Set if its being carried out is announced, as it is heard. */
  readonly arrival?: Arrival;
}

/** Each kind of order replaces the last of its kind. */
export type OrderKind = 'start' | 'jump' | 'loop' | 'bend' | 'platter' | 'slip' | 'follow' | `stem ${number}`;

/** The segments that a state leads to by itself. */
function segmentsOf(state: DeckState, audioTime: number, duration: number): Segment[] {
  const { position, loop, repeat } = state;
  const rate = speedOf(state);
  const start = { audioTime, position, rate, loop };
  const free = state.platter === undefined;
  if (rate >= 0) {
    const segments = foresee(start, duration, repeat);
    // A hand can hold the record at its end without the song being over.
    return free
      ? endingAt(segments, state.end)
      : segments.map((segment) => (segment.arrival === 'end' ? { ...segment, arrival: undefined } : segment));
  }
  // Passes made in reverse are not counted.
  if (loop && position >= loop.from) return [{ ...start, loop: { ...loop, wraps: Infinity } }];
  if (repeat && duration < Infinity)
    return [{ ...start, loop: { from: 0, to: duration, wraps: Infinity, whole: true } }];
  const limit = Math.min(0, position);
  const end: Segment = {
    audioTime: audioTimeAlong(start, limit),
    position: limit,
    rate: 0,
    arrival: free ? 'end' : undefined,
  };
  return [{ ...start, loop: undefined }, end];
}

function stateOn(playhead: Playhead, audioTime: number): DeckState {
  const segments = playhead.segments as DeckSegment[];
  const { state, stateTime } = lastOrFirst(segments, (segment) => segment.audioTime < audioTime + INSTANT);
  const { position, loop } = playhead.continuedAt(audioTime);
  const elapsed = state.playing ? (audioTime - stateTime) * 1000 * state.rate : 0;
  const shadow = state.shadow === undefined ? undefined : state.shadow + elapsed;
  return { ...state, position, loop: speedOf(state) < 0 ? state.loop : loop, shadow };
}

function moved(state: DeckState, move: Move, audioTime: number): DeckState {
  const change = move(state, audioTime);
  return change ? slipped(state, { ...state, ...change }) : state;
}

/** A deck's playhead, as it follows from the moves made so far and the orders that are waiting. */
export class Score {
  readonly #duration: number;
  readonly #orders = new Map<OrderKind, { order: Order; doneAt: number }>();
  playhead: Playhead;
  /** When the latest change takes effect. */
  changedAt = -Infinity;

  constructor(state: DeckState, duration: number) {
    this.#duration = duration;
    this.playhead = new Playhead(this.#segments(state, -Infinity));
  }

  stateAt(audioTime: number): DeckState {
    return stateOn(this.playhead, audioTime);
  }

  /** Sets or withdraws an order, which takes effect with the next `apply`. */
  order(kind: OrderKind, order: Order | undefined): void {
    if (order) this.#orders.set(kind, { order, doneAt: Infinity });
    else this.#orders.delete(kind);
  }

  /** When the order of a kind will be carried out. Infinity if none is waiting, or its moment is not in sight. */
  dueTime(kind: OrderKind): number {
    return this.#orders.get(kind)?.doneAt ?? Infinity;
  }

  /** Makes moves at `audioTime`, which is no earlier than the last, and returns the segments from there on. */
  apply(audioTime: number, ...moves: Move[]): DeckSegment[] {
    for (const [kind, { order, doneAt }] of this.#orders) {
      // An arrival that falls on this very instant is left to come.
      if (doneAt < audioTime + (order.arrival ? -INSTANT : INSTANT)) this.#orders.delete(kind);
    }
    const waiting = new Set(this.#orders.values());
    for (const entry of waiting) entry.doneAt = Infinity;
    let state = this.stateAt(audioTime);
    for (const move of moves) state = moved(state, move, audioTime);

    const settled: DeckSegment[] = [];
    let open = new Playhead(this.#segments(state, audioTime));
    for (let now = audioTime; ; ) {
      const times = [...waiting].map(({ order }) => order.when(open, now));
      now = Math.min(...times);
      // Once the song has ended, orders wait for whatever starts it again.
      const end = open.segments.find(({ arrival }) => arrival === 'end');
      const due = [...waiting].filter((_, i) => times[i] < now + INSTANT);
      const arrival = due.find(({ order }) => order.arrival)?.order.arrival;
      const jumpsAtEnd = arrival && end?.position === this.#duration && now < end.audioTime + INSTANT;
      if (now >= (end?.audioTime ?? Infinity) && !jumpsAtEnd) break;
      const before = stateOn(open, now);
      state = before;
      for (const entry of due) {
        state = moved(state, entry.order.move, now);
        if (!entry.order.repeats && waiting.delete(entry)) entry.doneAt = now;
      }
      if (state === before) continue;
      settled.push(...(open.segments as DeckSegment[]).filter((segment) => segment.audioTime < now - INSTANT));
      const [first, ...rest] = this.#segments(state, now);
      open = new Playhead([arrival ? { ...first, arrival } : first, ...rest]);
    }
    const segments = [...settled, ...(open.segments as DeckSegment[])];
    this.playhead = this.playhead.with(segments);
    this.changedAt = audioTime;
    return segments;
  }

  /** Plans again from `audioTime` with no move. Returns the new segments, or undefined if the plan stands as it was. */
  review(audioTime: number): DeckSegment[] | undefined {
    const { playhead, changedAt } = this;
    const orders = [...this.#orders];
    const old = playhead.segments.filter((segment) => segment.audioTime > audioTime + INSTANT);
    const segments = this.apply(audioTime);
    const same = ({ audioTime: time, position, rate }: Segment, i: number): boolean =>
      Math.abs(time - old[i].audioTime) + Math.abs(position - old[i].position) + Math.abs(rate - old[i].rate) < EPSILON;
    if (segments.length !== old.length + 1 || !segments.slice(1).every(same)) return segments;
    Object.assign(this, { playhead, changedAt });
    for (const [kind, entry] of orders) this.#orders.set(kind, entry);
  }

  #segments(given: DeckState, stateTime: number): DeckSegment[] {
    const past = given.position > this.#duration;
    const position = past && given.repeat ? given.position % this.#duration : Math.min(given.position, this.#duration);
    const state = {
      ...given,
      position,
      loop: given.loop && position <= given.loop.to + EPSILON ? given.loop : undefined,
    };
    return segmentsOf(state, stateTime, this.#duration).map((segment) => ({ ...segment, state, stateTime }));
  }
}
