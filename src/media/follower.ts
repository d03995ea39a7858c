import { median } from '../time/median.js';
import { Playhead } from '../time/playhead.js';
import { type Arrival, audioTimeAlong, positionAlong, type Segment } from '../time/segment.js';

/** How many readings vote on a correction. */
const READINGS = 5;
/** A median error (ms) below this is left alone. */
const TOLERANCE = 1;
/** An error (ms) above this is corrected at once. A smaller one waits until the ticks that are scheduled have passed. */
const URGENT = 15;
/** How long (s) a small correction waits. */
const GRACE = 0.25;
/** A position that has not moved for this long (s) has stalled. Some browsers update it only every 40 ms. */
const STALL = 0.12;

/** Turns readings of a position that cannot be foreseen into a playhead, in which each tick falls due once. */
export class Follower {
  readonly #publish: (playhead: Playhead, from: number) => void;
  readonly #soonest: () => number;
  #playhead = new Playhead();
  /** The line that the readings lie on, while they move. */
  #line: Segment | undefined;
  #limit = Infinity;
  #errors: number[] = [];
  #last = { time: 0, position: 0 };
  /** While at rest: the position from which ticks are still due. */
  #since = 0;

  /** `soonest` gives the earliest time at which the playhead may change. */
  constructor(publish: (playhead: Playhead, from: number) => void, soonest: () => number) {
    this.#publish = publish;
    this.#soonest = soonest;
  }

  get moving(): boolean {
    return !!this.#line;
  }

  /** When the position will reach its limit, as far as can be told. */
  get limitTime(): number {
    return this.#line ? audioTimeAlong(this.#line, this.#limit) : Infinity;
  }

  /** Takes a reading of something that should be moving at `rate`. No tick falls due at or after `limit`. */
  read(time: number, position: number, rate: number, limit: number): void {
    const line = this.#line;
    const last = this.#last;
    // An element says that it is playing some time before it is: only movement counts.
    if (position <= last.position) {
      if (line && time - last.time > STALL) this.rest(position);
      return;
    }
    this.#last = { time, position };
    if (line?.rate !== rate || limit !== this.#limit) {
      this.run({ audioTime: time, position, rate }, limit);
      return;
    }
    this.#errors = [...this.#errors, position - positionAlong(line, time)].slice(-READINGS);
    const error = median(this.#errors);
    const urgent = this.#errors.length > 1 && this.#errors.slice(-2).every((each) => Math.abs(each) > URGENT);
    if (urgent) this.run({ audioTime: time, position, rate }, limit);
    else if (this.#errors.length === READINGS && Math.abs(error) > TOLERANCE) {
      this.run({ ...line, position: line.position + error }, limit, GRACE);
    }
  }

  /** Follows `line` from now, or from `wait` seconds on. */
  run(line: Segment, limit: number, wait = 0): void {
    const audioTime = this.#soonest() + wait;
    const since = this.#dueFrom(audioTime);
    const end = audioTimeAlong(line, limit);
    // Ticks that the old line had not reached need a moment to fall due in, even if the new one is past the limit.
    const position = Math.min(positionAlong(line, audioTime), limit - line.rate);
    const start = { audioTime, position, rate: line.rate, since };
    this.#line = line;
    this.#limit = limit;
    this.#errors = [];
    this.#set(
      end < Infinity ? [start, { audioTime: audioTimeAlong(start, limit), position: limit, rate: 0 }] : [start],
    );
  }

  /** Stands still at `position`, to go on later from wherever the ticks had got to. */
  rest(position: number, arrival?: Arrival): void {
    const audioTime = this.#soonest();
    this.#since = this.#dueFrom(audioTime);
    this.#line = undefined;
    this.#last = { time: audioTime, position };
    this.#set([{ audioTime, position, rate: 0, arrival }]);
  }

  /** Stands still at a new position, from which ticks are due afresh. */
  jump(position: number, arrival?: Arrival): void {
    this.rest(position, arrival);
    this.#since = position;
  }

  #dueFrom(time: number): number {
    if (!this.#line) return this.#since;
    const { position, since = position } = this.#playhead.continuedAt(time);
    return Math.max(position, since);
  }

  #set(segments: Segment[]): void {
    const [first] = segments;
    // An arrival must outlive a change that comes in the same instant.
    const arrival =
      first.arrival ?? this.#playhead.segments.find(({ audioTime }) => audioTime === first.audioTime)?.arrival;
    this.#playhead = this.#playhead.with([{ ...first, arrival }, ...segments.slice(1)]);
    this.#publish(this.#playhead, first.audioTime);
  }
}
