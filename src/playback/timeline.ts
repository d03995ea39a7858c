import { Playhead } from '../time/playhead.js';
import type { Segment } from '../time/segment.js';
import { jumpOrder, placeAfter, settingsAfter, started } from './moves.js';
import { type Motion, Planner } from './planner.js';
import type { Change } from './player.js';

/** The planner of a plain song, which takes the transport's changes as they are. */
export class Timeline extends Planner<Motion> {
  constructor(duration: number) {
    super({ position: 0, playing: false, rate: 1, repeat: false }, duration);
  }

  /** Whether a start is still to come at an audio time. */
  startsAfter(audioTime: number): boolean {
    return this.orders.has('start') && this.dueTime('start') > audioTime;
  }

  /** Applies a change at `audioTime`, which is no earlier than the last, and returns the segments from there on. */
  apply(change: Change, audioTime: number): Segment[] {
    const { playing, startAt, jump } = change;
    const startsOnTime = playing && startAt !== undefined;
    if (startsOnTime) {
      this.order('start', {
        when: (_playhead, after) => Math.max(after, startAt),
        move: (state, time) => started(this, state, startAt, time),
      });
    } else if (playing !== undefined) this.order('start');
    if (jump || change.position !== undefined) this.order('jump', jump && jumpOrder(this, jump));
    return this.plan(audioTime, (state) => ({
      ...settingsAfter(change, state),
      ...placeAfter(change, state),
      playing: !startsOnTime && (playing ?? state.playing),
    }));
  }

  /** Whether the sound runs on unbroken through the latest change. */
  get seamless(): boolean {
    const { segments } = this.playhead;
    const first = segments.findIndex(({ audioTime }) => audioTime >= this.changedAt);
    const before = new Playhead(segments.slice(0, Math.max(first, 1))).continuedAt(this.changedAt);
    return before.rate * segments[first].rate > 0 && Math.abs(before.position - segments[first].position) < 1e-3;
  }
}
