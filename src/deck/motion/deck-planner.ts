import { type Move as MoveOf, type Order as OrderOf, type PlannedSegment, Planner } from '../../playback/planner.js';
import { foresee } from '../../time/foresee.js';
import type { Playhead } from '../../time/playhead.js';
import { EPSILON } from '../../time/search.js';
import { audioTimeAlong, INSTANT, type Segment } from '../../time/segment.js';
import { type DeckSegment, type DeckState, playingRate, slipped, speedOf } from './state.js';

/** What to change, given a deck's state at an audio time. */
export type Move = MoveOf<DeckState>;
/** A move of a deck's that waits for its moment. */
export type Order = OrderOf<DeckState>;

/** Where playing in reverse turns round by itself, if anywhere: at the start of a loop, or at 0 while slipping. */
function turningPoint(state: DeckState): { position: number; change: Partial<DeckState> } | undefined {
  const { position, loop, slipPosition, repeat } = state;
  if (!state.playing || !state.reverse || state.platter !== undefined) return;
  if (loop && position >= loop.from) {
    return state.turnAtLoopStart ? { position: loop.from, change: { reverse: false, position: loop.from } } : undefined;
  }
  if (slipPosition === undefined || repeat) return;
  // With nothing left to divert it, the deck rejoins the slip position.
  return { position: Math.min(0, position), change: { reverse: false, loop: undefined } };
}

/** A standing order, to go forwards again at the turning point. */
const TURN_ROUND: Order = {
  repeats: true,
  when({ segments }, after) {
    const start = segments[0] as DeckSegment;
    const point = turningPoint(start.state);
    return point ? Math.max(after, audioTimeAlong(start, point.position)) : Infinity;
  },
  move: (state) => {
    // Rounding may have taken it a hair past the start of the loop.
    const position = state.position + EPSILON;
    return turningPoint({ ...state, position })?.change ?? { reverse: false };
  },
};

/** The segments that going backwards from `start` leads to. */
function backwards(state: DeckState, start: Segment, duration: number): Segment[] {
  const { position, loop, repeat } = state;
  if (loop && position >= loop.from) return [{ ...start, loop: { ...loop, wraps: Infinity } }];
  if (repeat && duration < Infinity) {
    return [{ ...start, loop: { from: 0, to: duration, wraps: Infinity, whole: true } }];
  }
  const limit = Math.min(0, position);
  const isOver = state.platter === undefined && !turningPoint(state);
  return [
    { ...start, loop: undefined },
    { audioTime: audioTimeAlong(start, limit), position: limit, rate: 0, arrival: isOver ? 'end' : undefined },
  ];
}

/** The planner of a deck, which can also go backwards, be moved by hand, and slip. */
export class DeckPlanner extends Planner<DeckState> {
  constructor(state: DeckState, duration: number) {
    super(state, duration);
    this.order('turn', TURN_ROUND);
  }

  override stateAt(audioTime = this.changedAt, playhead: Playhead = this.playhead): DeckState {
    const { state, stateTime } = this.segmentAt(audioTime, playhead) as DeckSegment;
    const { position, loop } = playhead.continuedAt(audioTime);
    const elapsed = state.playing ? (audioTime - stateTime) * 1000 * state.rate : 0;
    const slipPosition = state.slipPosition === undefined ? undefined : state.slipPosition + elapsed;
    // Passes made in reverse are not counted.
    return { ...state, position, loop: speedOf(state) < 0 ? state.loop : loop, slipPosition };
  }

  /** When the order of a kind will be carried out. Infinity if none is waiting, or its moment is not in sight. */
  dueTime(kind: string): number {
    return this.orders.get(kind)?.dueAt ?? Infinity;
  }

  /** Whether an order of a kind is still to be carried out after an audio time, though it may be held. */
  isWaiting(kind: string, audioTime: number): boolean {
    return this.orders.has(kind) && this.dueTime(kind) > audioTime;
  }

  /** Plans again from `audioTime` with no move. Returns the new segments, or undefined if the plan stands as it was. */
  review(audioTime: number): PlannedSegment<DeckState>[] | undefined {
    const { playhead, changedAt } = this;
    const orders = new Map(this.orders);
    const old = playhead.segments.filter((segment) => segment.audioTime > audioTime + INSTANT);
    const segments = this.plan(audioTime);
    const same = ({ audioTime: time, position, rate }: Segment, i: number): boolean =>
      Math.abs(time - old[i].audioTime) + Math.abs(position - old[i].position) + Math.abs(rate - old[i].rate) < EPSILON;
    if (segments.length !== old.length + 1 || !segments.slice(1).every(same)) return segments;
    // Nothing has changed, so the new plan is undone and nobody need be told of it.
    Object.assign(this, { playhead, changedAt, orders });
  }

  override segmentsOf(state: DeckState, audioTime: number): Segment[] {
    const start = { audioTime, position: state.position, rate: speedOf(state), loop: state.loop };
    const segments = start.rate < 0 ? backwards(state, start, this.duration) : this.#forwards(state, start);
    return segments.map((segment) => ({
      ...segment,
      stateTime: audioTime,
      playingRate: segment.rate ? playingRate(state) : 0,
    }));
  }

  protected override moved(before: DeckState, change: Partial<DeckState> | undefined): DeckState {
    if (!change) return before;
    const state = slipped(before, { ...before, ...change });
    const { duration } = this;
    const goesRound = state.repeat && state.position > duration;
    const position = goesRound ? state.position % duration : Math.min(state.position, duration);
    return { ...state, position, loop: state.loop && position <= state.loop.to + EPSILON ? state.loop : undefined };
  }

  #forwards(state: DeckState, start: Segment): Segment[] {
    if (state.platter === undefined) return super.segmentsOf({ ...state, rate: start.rate }, start.audioTime);
    // A hand can hold the record at its end without the song being over.
    return foresee(start, this.duration, state.repeat).map((segment) =>
      segment.arrival === 'end' ? { ...segment, arrival: undefined } : segment,
    );
  }
}
