import { Playhead } from '../time/playhead.js';
import type { Segment } from '../time/segment.js';
import { jumpOrder, placeAfter, settingsAfter, started } from './moves.js';
import { type Motion, Planner } from './planner.js';
import type { Change } from './player.js';

/** The planner of a plain song, which takes the transport's changes as they are. */
export class Timeline extends Planner<Motion> {
  /** Whether the sound runs on unbroken through the latest change. */
  seamless = false;

  constructor(duration: number) {
    super({ position: 0, playing: false, rate: 1, repeat: false }, duration);
  }

  /** Whether a start is still to come at an audio time. */
  startsAfter(audioTime: number): boolean {
    return (this.orders.get('start')?.dueAt ?? 0) > audioTime;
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
    const segments = this.plan(audioTime, (state) => ({
      ...settingsAfter(change, state),
      ...placeAfter(change, state),
      playing: !startsOnTime && (playing ?? state.playing),
    }));
    const before = new Playhead(this.playhead.segments.slice(0, -segments.length)).continuedAt(audioTime);
    const [{ rate, position }] = segments;
    this.seamless = before.rate * rate > 0 && Math.abs(before.position - position) < 1e-3;
    return segments;
  }
}
