import { type Alarm, createAlarm } from '../clock/alarm.js';
import { ContextWatch } from '../playback/context-watch.js';
import { type Change, type Player, type PlayerHost, targetOf } from '../playback/player.js';
import { type Arrival, audioTimeAlong, positionAlong, type Segment } from '../time/segment.js';
import { Follower } from './follower.js';
import { FreeClock } from './free-clock.js';
import type { Reading, Remote } from './remote.js';
import { Route, type Turn } from './route.js';

/** Milliseconds between readings: while waiting for the player to move, and once it does. */
const [EAGER_POLL, STEADY_POLL] = [4, 40];
/** After waiting this long (ms) for movement, it is buffering and not starting. */
const WAITING_AFTER = 300;
/** How long (s) a player that is short of data may stand still. WebKitGTK says so while it plays on. */
const STARVED_PATIENCE = 0.03;
/** A player that loops whole is seen to seek from within this (real ms) of its end, to within this of its start. */
const WRAP_SLACK = 250;

/** Commands a player that keeps its own time, and reports what it really does, whoever commanded it. */
export class FollowedPlayer implements Player {
  readonly #remote: Remote;
  readonly #host: PlayerHost;
  readonly #clock: FreeClock;
  readonly #follower: Follower;
  readonly #alarm: Alarm;
  readonly #watch: ContextWatch | undefined;
  readonly #life = new AbortController();
  readonly #route = new Route();
  /** Set from its being stopped at the position of `stopAt` until that has been heard. */
  #stoppedShort = false;
  /**
   * What a player cannot do for itself: wait for `playAt`, or be below 0 for a count-in.
   * It stands at `position` until `audioTime`, then moves at `rate`. The player takes over when both are past.
   */
  #leadIn: Segment | undefined;
  /** What the host knows of. */
  #known: { position: number; playing: boolean; ended?: boolean; rate: number; duration: number };
  /** The `performance.now()` at which it was last started, moved or seen moving. */
  #stirredAt = 0;
  /** The same for its last event, after which it may be about to move. */
  #signalledAt = 0;
  #looking = false;

  constructor(remote: Remote, context: AudioContext, host: PlayerHost) {
    this.#remote = remote;
    this.#host = host;
    this.#clock = new FreeClock(context);
    const follow: PlayerHost['follow'] = (clock, playhead, from) =>
      host.follow(clock, this.#route.foresee(playhead), from);
    this.#follower = new Follower(this.#clock, { delivered: () => host.delivered(), follow }, () => this.#now);
    this.#alarm = createAlarm(() => this.look());
    const report: PlayerHost['report'] = (status) =>
      (status !== 'sounding' || this.#follower.moving) && host.report(status);
    this.#watch = remote.routed ? new ContextWatch(context, { report, fail: host.fail }) : undefined;
    const changed = (): void => {
      this.#signalledAt = performance.now();
      this.look();
    };
    remote.watch({ changed, blocked: () => host.report('blocked') }, this.#life.signal);
    const { position, ended } = remote.read();
    this.#known = { position, ended, playing: false, rate: remote.rate, duration: remote.duration };
    this.#clock.adjust();
    this.#follower.jump(position);
  }

  get duration(): number {
    return this.#remote.duration;
  }

  get position(): number {
    this.look();
    const leadIn = this.#leadIn;
    if (!leadIn || leadIn.position >= 0) return this.#known.position;
    return Math.min(0, positionAlong(leadIn, Math.max(leadIn.audioTime, this.#now)));
  }

  get rate(): number {
    return this.#remote.rate;
  }

  get repeat(): boolean {
    return this.#remote.repeat;
  }

  get startPending(): boolean {
    return !!this.#leadIn && this.#leadIn.audioTime > this.#now;
  }

  check(change: Change): void {
    this.#remote.check(change);
  }

  change(change: Change): void {
    const remote = this.#remote;
    let { position } = this;
    if (change.startAt !== undefined) this.#adjustClock(true);
    const now = this.#now;
    const playing = change.playing ?? this.#known.playing;
    const waitsFor = change.playing === undefined ? this.#leadIn?.audioTime : undefined;
    const audioTime = Math.max(now, change.startAt ?? waitsFor ?? now);
    if (this.#leadIn) this.#follower.rest(position);
    if (change.rate !== undefined) remote.rate = this.#known.rate = change.rate;
    if (change.repeat !== undefined) remote.repeat = change.repeat;
    this.#route.apply(change);

    // A player that has ended starts from the top, and a start that is too late joins in where it would have got to.
    const restart = change.playing && this.#known.ended;
    const missed = (audioTime - (change.startAt ?? audioTime)) * this.rate * 1000;
    const target = targetOf(change, position) ?? (restart ? missed : missed ? position + missed : undefined);
    if (target !== undefined) position = this.#seek(target);
    if (target !== undefined || change.playing) this.#stoppedShort = false;
    // A new rate or a pause moves no turn. With nothing to change, it is the grid that has moved.
    if (target !== undefined || (change.rate ?? change.playing) === undefined) this.#route.aim(position, this.duration);
    const leadsIn = position < 0 || (playing && audioTime > now);
    this.#leadIn = leadsIn ? { audioTime, position, rate: playing ? this.rate : 0 } : undefined;
    if (leadsIn || change.playing === false) remote.pause();
    if (playing && leadsIn) remote.prepareToPlay?.();
    else if (playing) remote.play();
    if (change.playing !== undefined) this.#setPlaying(playing);
    this.look();
  }

  /** Reads the player, and brings the playhead and the host into line with it. */
  look(): void {
    // What is reported may call back in.
    if (this.#looking || this.#life.signal.aborted) return;
    this.#looking = true;
    try {
      this.#adjustClock();
      const reading = this.#remote.read();
      this.#noticeChanges(reading);
      this.#alarm.set(this.#leadIn ? this.#countIn(this.#leadIn) : this.#follow(reading), !!this.#leadIn);
    } finally {
      this.#looking = false;
    }
  }

  finish(): boolean {
    const stoppedShort = this.#stoppedShort;
    if (stoppedShort) this.change({ position: 0 });
    else if (this.#known.ended) this.#route.apply({ end: null });
    return stoppedShort || !!this.#known.ended;
  }

  dispose(): void {
    this.#life.abort();
    this.#watch?.want(false);
    this.#alarm.dispose();
  }

  /** When the position that the player gives now will be heard. */
  get #now(): number {
    return (this.#remote.heardLater ?? this.#remote.routed) ? this.#clock.rendered() : this.#clock.heard();
  }

  #adjustClock(must = false): void {
    // A start that waits was asked for at an audio time, so only a count-in that is under way moves with the clock.
    const waits = this.startPending;
    const seconds = this.#clock.adjust(must);
    if (!seconds) return;
    if (this.#leadIn && !waits) this.#leadIn = { ...this.#leadIn, audioTime: this.#leadIn.audioTime + seconds };
    this.#follower.shift(seconds);
  }

  #setPlaying(playing: boolean): void {
    this.#known.playing = playing;
    this.#stirredAt = performance.now();
    this.#watch?.want(playing);
  }

  /** Takes in what others have done to the player. */
  #noticeChanges(reading: Reading): void {
    const { position, playing, ended } = reading;
    const { rate, duration, slack } = this.#remote;
    const [host, known, follower] = [this.#host, this.#known, this.#follower];
    const sample = { audioTime: this.#now, position, rate };
    if (reading.change || (!this.#leadIn && !reading.held && follower.isJump(sample, slack))) this.#noticeJump(reading);
    // Whoever starts the player takes it over from a lead-in.
    if (playing && this.#leadIn) {
      this.#leadIn = undefined;
      follower.jump(position);
    }
    if (rate !== known.rate) host.report('rate');
    // Nothing moves, but a new length is a change.
    if (duration !== known.duration && !follower.moving) follower.rest(this.#leadIn ? this.position : position);
    const hasEnded = ended && !known.ended;
    Object.assign(known, { position, ended, rate, duration });
    if (this.#leadIn) return;
    if (hasEnded && this.#route.turn) {
      this.#turn(this.#route.turn);
      return;
    }
    if (hasEnded) follower.rest(position, 'end');
    if (playing === known.playing) return;
    this.#setPlaying(playing);
    if (!ended) host.report(playing ? 'started' : 'paused');
  }

  #noticeJump({ position, change }: Reading): void {
    const { duration, rate, repeat } = this.#remote;
    const unwatched = performance.now() - this.#stirredAt;
    const slack = (WRAP_SLACK + unwatched) * rate;
    // A player's own loop shows only as a seek, from its end to its start.
    const wrapped = repeat && this.#follower.moving && duration - this.#known.position < slack && position < slack;
    if (wrapped) this.#follower.rest(duration);
    this.#leadIn &&= { ...this.#leadIn, position };
    this.#route.apply(change === 'source' ? { position, loop: null, end: null } : wrapped ? {} : { position });
    this.#route.aim(wrapped ? 0 : position, duration);
    this.#follower.jump(wrapped ? 0 : position, wrapped ? 'repeat' : undefined);
    this.#stirredAt = performance.now();
    if (!wrapped && change !== 'source') this.#host.report('seek');
  }

  /** Returns the position that it really goes to. */
  #seek(wanted: number, arrival?: Arrival): number {
    const position = Math.min(wanted, this.duration);
    Object.assign(this.#known, { position: Math.max(0, position), ended: false });
    this.#remote.seek(this.#known.position);
    this.#follower.jump(position, arrival);
    this.#stirredAt = performance.now();
    return position;
  }

  #turn(turn: Turn): void {
    const { position, arrival, to } = turn;
    this.#route.pass(turn);
    if (arrival === 'end') {
      this.#follower.rest(position, arrival);
      this.#remote.pause();
      this.#setPlaying(false);
      this.#stoppedShort = true;
    } else {
      this.#follower.rest(position);
      this.#seek(to, arrival);
      this.#remote.play();
    }
    this.#route.aim(to, this.duration);
  }

  /** Moves a lead-in along, and returns the ms until its next step. */
  #countIn(leadIn: Segment): number {
    if (!leadIn.rate) return Infinity;
    const now = this.#now;
    if (now < leadIn.audioTime) return (leadIn.audioTime - now) * 1000;
    if (leadIn.position < 0 && !this.#follower.moving) {
      this.#follower.run(leadIn, 0);
      this.#host.report('sounding');
    }
    if (positionAlong(leadIn, now) < 0) return (audioTimeAlong(leadIn, 0) - now) * 1000;
    this.#follower.rest(this.#known.position);
    this.#leadIn = undefined;
    this.#stirredAt = performance.now();
    this.#remote.play();
    return EAGER_POLL;
  }

  /** Fits the playhead to a reading, and returns the ms until the next. */
  #follow({ held, starved }: Reading): number {
    const follower = this.#follower;
    const { rate, duration, patience } = this.#remote;
    const { position, playing } = this.#known;
    const wasMoving = follower.moving;
    const poll = this.#remote.poll?.playing ?? STEADY_POLL;
    if (playing && !held && rate > 0) {
      const limit = this.#route.turn?.position ?? duration;
      follower.read({ audioTime: this.#now, position, rate, limit, patience: starved ? STARVED_PATIENCE : patience });
    } else if (wasMoving || (!held && position !== follower.position)) follower.rest(position);
    if (!playing) return this.#remote.poll?.resting ?? Infinity;

    if (!follower.moving) {
      const longAgo = performance.now() - WAITING_AFTER;
      if (starved && this.#stirredAt < longAgo) this.#host.report('waiting');
      return Math.max(this.#stirredAt, this.#signalledAt) < longAgo ? poll : EAGER_POLL;
    }
    this.#stirredAt = performance.now();
    if (!wasMoving) this.#host.report('sounding');
    const { turn } = this.#route;
    const toTurn = turn ? (follower.limitTime - this.#now) * 1000 : Infinity;
    if (!turn || toTurn > 0) return Math.min(poll, toTurn);
    this.#turn(turn);
    return EAGER_POLL;
  }
}
