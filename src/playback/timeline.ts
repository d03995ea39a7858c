import { divert, endingAt, foresee, type Jump, timeOfJump } from '../time/foresee.js';
import { Playhead } from '../time/playhead.js';
import { INSTANT, type Segment } from '../time/segment.js';
import { type Change, loopAfter, targetOf } from './player.js';

/** The playhead of a player that does exactly as it is told, and the settings that outlast a pause. */
export class Timeline {
  /** In ms. A new one counts from the next change. */
  duration: number;
  playhead = new Playhead();
  rate = 1;
  repeat = false;
  #playing = false;
  /** A start that is still to come, from `playAt`. */
  #startAt = -Infinity;
  /** The position to end at, from `stopAt`. */
  #end: number | undefined;
  /** A jump that waits, and when it will be made as things stand. */
  #jump: Jump | undefined;
  protected jumpTime = Infinity;
  /** When the latest change takes effect. */
  changedAt = -Infinity;

  constructor(duration: number) {
    this.duration = duration;
  }

  /** Whether a start is still to come at an audio time. */
  startsAfter(audioTime: number): boolean {
    return this.#playing && this.#startAt > audioTime;
  }

  /** Applies a change at `audioTime`, which is no earlier than the last, and returns the segments from there on. */
  apply(change: Change, audioTime: number): Segment[] {
    this.rate = change.rate ?? this.rate;
    this.repeat = change.repeat ?? this.repeat;
    this.#playing = change.playing ?? this.#playing;
    if (change.playing !== undefined) this.#startAt = change.startAt ?? -Infinity;
    if (change.end !== undefined) this.#end = change.end ?? undefined;
    const isOver = change.position !== undefined || this.jumpTime < audioTime - INSTANT;
    this.#jump = change.jump ?? (isOver ? undefined : this.#jump);
    this.changedAt = audioTime;

    const current = this.playhead.continuedAt(audioTime);
    const position = Math.min(targetOf(change, current.position) ?? current.position, this.duration);
    const rest: Segment = { audioTime, position, rate: 0, loop: loopAfter(change, current.loop) };
    const run = (from: number): Segment[] =>
      foresee({ ...rest, audioTime: from, rate: this.rate }, this.duration, this.repeat);

    let segments = [rest];
    if (this.#playing && this.#startAt > audioTime) segments = [rest, ...run(this.#startAt)];
    else if (this.#playing && change.startAt !== undefined) {
      // Too late to start on time: join in where it would have got to.
      const joined = new Playhead(run(change.startAt)).continuedAt(audioTime);
      segments = foresee({ ...joined, rate: this.rate }, this.duration, this.repeat);
    } else if (this.#playing) segments = run(audioTime);
    segments = endingAt(this.#withJump(segments, audioTime), this.#end);
    this.playhead = this.playhead.with(segments);
    return segments;
  }

  #withJump(segments: Segment[], after: number): Segment[] {
    const [jump, playhead] = [this.#jump, new Playhead(segments)];
    const audioTime = jump ? timeOfJump(playhead, after, jump, this.duration) : Infinity;
    this.jumpTime = audioTime;
    if (!jump || audioTime === Infinity) return segments;
    const position = Math.min(jump.to, this.duration);
    const loop = loopAfter({ position }, playhead.continuedAt(audioTime).loop);
    const landing: Segment = { audioTime, position, rate: this.rate, loop, arrival: 'seek' };
    return divert(segments, foresee(landing, this.duration, this.repeat));
  }

  /** Whether the sound runs on unbroken through the latest change. */
  get seamless(): boolean {
    const { segments } = this.playhead;
    const first = segments.findIndex(({ audioTime }) => audioTime >= this.changedAt);
    const before = new Playhead(segments.slice(0, Math.max(first, 1))).continuedAt(this.changedAt);
    return before.rate * segments[first].rate > 0 && Math.abs(before.position - segments[first].position) < 1e-3;
  }
}
