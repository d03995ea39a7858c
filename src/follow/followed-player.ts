import { type Alarm, createAlarm } from '../clock/alarm.js';
import { ContextWatch } from '../playback/context-watch.js';
import { type Change, type Player, type PlayerHost, targetOf } from '../playback/player.js';
import { type Arrival, audioTimeAlong, positionAlong, type Segment } from '../time/segment.js';
import { FreeClock } from './free-clock.js';
import { PlayheadFitter } from './playhead-fitter.js';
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
  readonly #fitter: PlayheadFitter;
  readonly #alarm: Alarm;
  readonly #watch: ContextWatch | undefined;
  readonly #life = new AbortController();
  readonly #route = new Route();
  /** True from when the player is paused at the position of `stopAt`, until that end has been heard. */
  #stoppedShort = false;
  /**
   * The time before the player itself starts, which it cannot keep for us: the wait for `playAt`, or a count-in below
   * position 0. The playhead stands at `position` until `audioTime`, and then moves at `rate` until it gets to 0.
   */
  #leadIn: Segment | undefined;
  /** The player's state as it was last reported to the host. */
  #known: { position: number; playing: boolean; ended?: boolean; rate: number; duration: number };
  /** The `performance.now()` at which it was last started, moved or seen moving. */
  #activeAt = 0;
  /** The same for its last event, after which it may be about to move. */
  #signalledAt = 0;
  #looking = false;

  constructor(remote: Remote, context: AudioContext, host: PlayerHost) {
    this.#remote = remote;
    this.#host = host;
    this.#clock = new FreeClock(context);
    const follow: PlayerHost['follow'] = (clock, playhead, from) =>
      host.follow(clock, this.#route.foresee(playhead), from);
    this.#fitter = new PlayheadFitter(this.#clock, { delivered: () => host.delivered(), follow }, () => this.#now);
    this.#alarm = createAlarm(() => this.look());
    const report: PlayerHost['report'] = (status) => {
      // A running context is not yet sound: the player has to be moving too.
      if (status !== 'sounding' || this.#fitter.moving) host.report(status);
    };
    this.#watch = remote.routed ? new ContextWatch(context, { report, fail: host.fail }) : undefined;
    const changed = (): void => {
      this.#signalledAt = performance.now();
      this.look();
    };
    remote.watch({ changed, blocked: () => host.report('blocked') }, this.#life.signal);
    const { position, ended } = remote.read();
    this.#known = { position, ended, playing: false, rate: remote.rate, duration: remote.duration };
    this.#clock.adjust();
    this.#fitter.jump(position);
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
    if (this.#leadIn) this.#fitter.rest(position);
    if (change.rate !== undefined) remote.rate = this.#known.rate = change.rate;
    if (change.repeat !== undefined) remote.repeat = change.repeat;
    this.#route.apply(change);

    // A player that has ended starts from the top, and a start that is too late joins in where it would have got to.
    const restart = change.playing && this.#known.ended;
    const missed = (audioTime - (change.startAt ?? audioTime)) * this.rate * 1000;
    const joinsAt = (restart ? 0 : position) + missed;
    const target = targetOf(change, position) ?? (restart || missed ? joinsAt : undefined);
    if (target !== undefined) position = this.#seek(target);
    if (target !== undefined || change.playing) this.#stoppedShort = false;
    // A new rate, a start or a pause leaves the next turn where it is. Any other change may move it, even an empty one,
    // which says that the grid has changed.
    const changesOnlyPace = target === undefined && (change.rate ?? change.playing) !== undefined;
    if (!changesOnlyPace) this.#route.aim(position, this.duration);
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
    // A report to the host can lead back here, and that second look must do nothing.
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
    this.#fitter.shift(seconds);
  }

  #setPlaying(playing: boolean): void {
    this.#known.playing = playing;
    this.#activeAt = performance.now();
    this.#watch?.want(playing);
  }

  /** Takes in what others have done to the player. */
  #noticeChanges(reading: Reading): void {
    const { position, playing, ended } = reading;
    const { rate, duration, slack } = this.#remote;
    const [host, known, fitter] = [this.#host, this.#known, this.#fitter];
    const sample = { audioTime: this.#now, position, rate };
    if (reading.change || (!this.#leadIn && !reading.held && fitter.isJump(sample, slack))) this.#noticeJump(reading);
    // Whoever starts the player takes it over from a lead-in.
    if (playing && this.#leadIn) {
      this.#leadIn = undefined;
      fitter.jump(position);
    }
    if (rate !== known.rate) host.report('rate');
    // A new duration must raise `change` even while nothing moves, so the same position is handed over again.
    if (duration !== known.duration && !fitter.moving) fitter.rest(this.#leadIn ? this.position : position);
    const hasEnded = ended && !known.ended;
    Object.assign(known, { position, ended, rate, duration });
    if (this.#leadIn) return;
    if (hasEnded && this.#route.turn) {
      this.#turn(this.#route.turn);
      return;
    }
    if (hasEnded) fitter.rest(position, 'end');
    if (playing === known.playing) return;
    this.#setPlaying(playing);
    if (!ended) host.report(playing ? 'started' : 'paused');
  }

  #noticeJump({ position, change }: Reading): void {
    const { duration, rate, repeat } = this.#remote;
    const unwatched = performance.now() - this.#activeAt;
    const slack = (WRAP_SLACK + unwatched) * rate;
    // A player's own loop shows only as a seek, from its end to its start.
    const wrapped = repeat && this.#fitter.moving && duration - this.#known.position < slack && position < slack;
    if (wrapped) this.#fitter.rest(duration);
    this.#leadIn &&= { ...this.#leadIn, position };
    this.#route.apply(change === 'source' ? { position, loop: null, end: null } : wrapped ? {} : { position });
    this.#route.aim(wrapped ? 0 : position, duration);
    this.#fitter.jump(wrapped ? 0 : position, wrapped ? 'repeat' : undefined);
    this.#activeAt = performance.now();
    if (!wrapped && change !== 'source') this.#host.report('seek');
  }

  /** Returns the position that it really goes to. */
  #seek(wanted: number, arrival?: Arrival): number {
    const position = Math.min(wanted, this.duration);
    Object.assign(this.#known, { position: Math.max(0, position), ended: false });
    this.#remote.seek(this.#known.position);
    this.#fitter.jump(position, arrival);
    this.#activeAt = performance.now();
    return position;
  }

  /** Commands the player at a loop's end, a waiting seek or the position of `stopAt`. */
  #turn(turn: Turn): void {
    const { position, arrival, to } = turn;
    this.#route.pass(turn);
    if (arrival === 'end') {
      this.#fitter.rest(position, arrival);
      this.#remote.pause();
      this.#setPlaying(false);
      this.#stoppedShort = true;
    } else {
      this.#fitter.rest(position);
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
    if (leadIn.position < 0 && !this.#fitter.moving) {
      this.#fitter.run(leadIn, 0);
      this.#host.report('sounding');
    }
    if (positionAlong(leadIn, now) < 0) return (audioTimeAlong(leadIn, 0) - now) * 1000;
    this.#fitter.rest(this.#known.position);
    this.#leadIn = undefined;
    this.#activeAt = performance.now();
    this.#remote.play();
    return EAGER_POLL;
  }

  /** Fits the playhead to a reading, and returns the ms until the next. */
  #follow({ held, starved }: Reading): number {
    const fitter = this.#fitter;
    const { rate, duration, patience } = this.#remote;
    const { position, playing } = this.#known;
    const wasMoving = fitter.moving;
    const poll = this.#remote.poll?.playing ?? STEADY_POLL;
    if (playing && !held && rate > 0) {
      const limit = this.#route.turn?.position ?? duration;
      fitter.read({ audioTime: this.#now, position, rate, limit, patience: starved ? STARVED_PATIENCE : patience });
    } else if (wasMoving || (!held && position !== fitter.position)) fitter.rest(position);
    if (!playing) return this.#remote.poll?.resting ?? Infinity;

    if (!fitter.moving) {
      const longAgo = performance.now() - WAITING_AFTER;
      if (starved && this.#activeAt < longAgo) this.#host.report('waiting');
      return Math.max(this.#activeAt, this.#signalledAt) < longAgo ? poll : EAGER_POLL;
    }
    this.#activeAt = performance.now();
    if (!wasMoving) this.#host.report('sounding');
    const { turn } = this.#route;
    const toTurn = turn ? (fitter.limitTime - this.#now) * 1000 : Infinity;
    if (!turn || toTurn > 0) return Math.min(poll, toTurn);
    this.#turn(turn);
    return EAGER_POLL;
  }
}
