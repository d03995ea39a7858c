import type { Clock } from '../clock/clock.js';
import type { PlayerHost } from '../playback/player.js';
import { median } from '../time/median.js';
import { Playhead } from '../time/playhead.js';
import { type Arrival, audioTimeAlong, INSTANT, positionAlong, type Segment } from '../time/segment.js';

/** How many readings vote on a correction. */
const READINGS = 5;
/** A median error (ms) below this is left alone. */
const TOLERANCE = 1;
/** An error (ms) above this is corrected at once. A smaller one waits until the ticks that are scheduled have passed. */
const URGENT = 15;
/** How long (s) a small correction waits. */
const GRACE = 0.25;
/** A player may land this far (ms) past where it was sent, so that much alone is no sign that it has played. */
const LANDING = 100;
/** How long (s) a segment lasts whose only use is to let ticks fall due that are late. */
const MOMENT = 1e-5;

/** A position that was read while the player should have been moving. */
export interface Sample {
  /** When that position is heard. */
  readonly audioTime: number;
  readonly position: number;
  readonly rate: number;
  /** No tick falls due at or after this position. */
  readonly limit: number;
  /** How long (s) the position may stand still before the player counts as stalled. */
  readonly patience: number;
}

/**
 * Fits a playhead to readings of a player's position. Each tick that the player passes falls due exactly once, and if
 * the player stops short of a tick, the playhead is taken back before it. It knows nothing of what kind of player it
 * reads.
 */
export class PlayheadFitter {
  readonly #clock: Clock;
  readonly #host: Pick<PlayerHost, 'follow' | 'delivered'>;
  readonly #now: () => number;
  #playhead = new Playhead();
  /** The line that the readings lie on, while they move. */
  #line: Segment | undefined;
  #limit = Infinity;
  #errors: number[] = [];
  /** The latest position, and when it was first read. */
  #last = { audioTime: -Infinity, position: 0 };
  /** The audio time before which the playhead must not change, because others may have acted on it. */
  #fixedUntil = -Infinity;
  /** While at rest: the position from which ticks are still due. */
  #since = 0;

  /** `now` gives the time at which the position that the player has now will be heard. */
  constructor(clock: Clock, host: Pick<PlayerHost, 'follow' | 'delivered'>, now = (): number => clock.heard()) {
    this.#now = now;
    this.#clock = clock;
    this.#host = host;
  }

  get moving(): boolean {
    return !!this.#line;
  }

  /** The latest position that was taken in. */
  get position(): number {
    return this.#last.position;
  }

  /** When the position will reach its limit, as far as can be told. */
  get limitTime(): number {
    return this.#line ? audioTimeAlong(this.#line, this.#limit) : Infinity;
  }

  /** Whether playing could not have brought the position here: it is over `slack` ms from all that it could have reached. */
  isJump({ audioTime, position, rate }: Pick<Sample, 'audioTime' | 'position' | 'rate'>, slack: number): boolean {
    const last = this.#last;
    const furthest = last.position + (audioTime - last.audioTime) * 1000 * Math.max(rate, this.#line?.rate ?? 0);
    return position < last.position - slack || position > furthest + slack;
  }

  /** Takes a reading, and corrects the playhead if the readings have strayed from it. */
  read({ audioTime, position, rate, limit, patience }: Sample): void {
    const line = this.#line;
    // A player says that it is playing some time before it is: only movement counts.
    if (position <= this.#last.position) {
      if (line && audioTime - this.#last.audioTime > patience) this.rest(position);
      else this.#fixedUntil = this.#now();
      return;
    }
    const unwatched = audioTime - this.#last.audioTime;
    const error = line ? position - positionAlong(line, audioTime) : 0;
    // It has stalled and started again while the page was not looking, as when the page was frozen.
    if (line && unwatched > patience && -error > patience * 1000 * rate) this.rest(position);
    this.#last = { audioTime, position };
    this.#errors = [...this.#errors, error].slice(-READINGS);
    const urgent = this.#errors.length > 1 && this.#errors.slice(-2).every((each) => Math.abs(each) > URGENT);
    const usual = median(this.#errors);
    if (this.#line?.rate !== rate || limit !== this.#limit || urgent) this.run({ audioTime, position, rate }, limit);
    else if (this.#errors.length === READINGS && Math.abs(usual) > TOLERANCE) {
      this.run({ ...this.#line, position: this.#line.position + usual }, limit, GRACE);
    }
    this.#fixedUntil = this.#now();
  }

  /** Follows `line` from now, or from `wait` seconds on. */
  run(line: Segment, limit: number, wait = 0): void {
    const audioTime = this.#earliest(Infinity) + wait;
    const since = this.#dueFrom(audioTime);
    // Ticks that the old line had not reached need a moment to fall due in, even if the new one is past the limit.
    const position = Math.min(positionAlong(line, audioTime), limit - line.rate);
    const start = { audioTime, position, rate: line.rate, since };
    this.#line = line;
    this.#limit = limit;
    this.#errors = [];
    const end = { audioTime: audioTimeAlong(start, limit), position: limit, rate: 0 };
    this.#set(limit < Infinity ? [start, end] : [start]);
  }

  /** Stands still at `position`, with every tick before it due and none after. It goes on later from there. */
  rest(position: number, arrival?: Arrival): void {
    const line = this.#line;
    const reached = Math.min(position, line ? this.#limit : Infinity);
    let audioTime = this.#earliest(line ? audioTimeAlong(line, reached) : Infinity);
    const since = this.#dueFrom(audioTime);
    const segments: Segment[] = [];
    if (reached - since > (line || arrival ? 0 : LANDING)) {
      segments.push({ audioTime, position: reached - MOMENT * 1000, rate: 1, since });
      audioTime += MOMENT;
    }
    this.#since = segments.length ? reached : since;
    this.#standAt([...segments, { audioTime, position, rate: 0, arrival }]);
  }

  /** Stands still at a new position, from which ticks are due afresh. Those that were not seen to be played are dropped. */
  jump(position: number, arrival?: Arrival): void {
    this.#since = position;
    this.#standAt([{ audioTime: this.#earliest(this.#line ? -Infinity : Infinity), position, rate: 0, arrival }]);
  }

  /** Takes in an adjustment of the clock. */
  shift(seconds: number): void {
    this.#playhead = this.#playhead.shifted(seconds);
    this.#line &&= { ...this.#line, audioTime: this.#line.audioTime + seconds };
    this.#last.audioTime += seconds;
    this.#fixedUntil += seconds;
    this.#host.follow(this.#clock, this.#playhead, Infinity);
  }

  /**
   * The nearest time to `wanted` at which the playhead may change. That is in the past only if the page has stalled.
   */
  #earliest(wanted: number): number {
    // A tick that falls on the very time of the last delivery has been delivered.
    return Math.max(Math.min(wanted, this.#now()), this.#fixedUntil, this.#host.delivered() + MOMENT);
  }

  /** The position from which ticks are still to come at an audio time. */
  #dueFrom(audioTime: number): number {
    if (!this.#line) return this.#since;
    const { position, since = position } = this.#playhead.continuedAt(audioTime);
    // A correction that starts at this very instant is about to be replaced, before the ticks that it jumps over are due.
    const isReplaced = this.#playhead.segments.some((segment) => Math.abs(segment.audioTime - audioTime) < INSTANT);
    return isReplaced ? since : Math.max(position, since);
  }

  #standAt(segments: Segment[]): void {
    const { audioTime, position } = segments[segments.length - 1];
    this.#line = undefined;
    this.#last = { audioTime: this.#now(), position };
    // A later change must not replace these segments, or the ticks that they let fall due would be lost.
    this.#fixedUntil = audioTime;
    this.#set(segments);
  }

  #set(segments: Segment[]): void {
    const [first] = segments;
    // An arrival must outlive a change that comes in the same instant.
    const arrival =
      first.arrival ?? this.#playhead.segments.find(({ audioTime }) => audioTime === first.audioTime)?.arrival;
    this.#playhead = this.#playhead.with([{ ...first, arrival }, ...segments.slice(1)]);
    this.#host.follow(this.#clock, this.#playhead, first.audioTime);
  }
}
