import { type Alarm, createAlarm } from '../clock/alarm.js';
import { ContextWatch } from '../playback/context-watch.js';
import { wakeContext } from '../playback/howler-internals.js';
import { type Change, loopAfter, type Player, type PlayerHost, targetOf } from '../playback/player.js';
import { type Arrival, audioTimeAlong, type Loop, positionAlong, type Segment } from '../time/segment.js';
import { Follower } from './follower.js';
import { Starter } from './starter.js';
import { WallClock } from './wall-clock.js';

/** Milliseconds between readings: while waiting for the element to move, and once it does. */
const [EAGER_POLL, STEADY_POLL] = [4, 40];
/** After waiting this long (s) for movement, it is buffering and not starting. */
const EAGER_FOR = 0.5;
/** By the time that `seeking` is raised, the element may be this far (ms) from where it was sent. */
const SEEK_SLACK = 100;

const now = (): number => performance.now() / 1000;

/** Commands a media element and reports what it really does, whoever commanded it. */
export class MediaPlayer implements Player {
  readonly #element: HTMLMediaElement;
  readonly #context: AudioContext;
  readonly #host: PlayerHost;
  readonly #clock: WallClock;
  readonly #follower: Follower;
  readonly #starter: Starter;
  readonly #alarm: Alarm;
  readonly #watch: ContextWatch | undefined;
  readonly #life = new AbortController();
  #loop: Loop | undefined;
  /**
   * What an element cannot do for itself: wait for `playAt`, or be below 0 for a count-in.
   * It stands at `position` until `audioTime`, then moves at `rate`. The element takes over when both are past.
   */
  #leadIn: Segment | undefined;
  /** Where this player last sent the element, until it has got there. Each seek on the way raises its own event. */
  #target: number | undefined;
  /** The rate that the host knows of. */
  #rate: number;
  /** Whether the last reading was close to the end. */
  #nearEnd = false;
  #stirredAt = 0;

  /** `routed` says that the element sounds through `context`. */
  constructor(element: HTMLMediaElement, context: AudioContext, routed: boolean, host: PlayerHost) {
    this.#element = element;
    this.#context = context;
    this.#host = host;
    this.#rate = element.playbackRate;
    this.#clock = new WallClock(context, routed);
    this.#follower = new Follower(
      (playhead, from) => host.follow(this.#clock, playhead, from),
      () => Math.max(now(), host.reached()),
    );
    this.#starter = new Starter(element, host);
    this.#alarm = createAlarm(() => this.#observe());
    const report: PlayerHost['report'] = (status) =>
      (status !== 'sounding' || this.#follower.moving) && host.report(status);
    this.#watch = routed ? new ContextWatch(context, { report, fail: host.fail }) : undefined;
    this.#listen();
    this.#follower.jump(this.position);
    this.#observe();
  }

  get duration(): number {
    return this.#element.duration * 1000 || Infinity;
  }

  get position(): number {
    const leadIn = this.#leadIn;
    if (!leadIn || leadIn.position >= 0) return this.#element.currentTime * 1000;
    return Math.min(0, positionAlong(leadIn, Math.max(leadIn.audioTime, now())));
  }

  get rate(): number {
    return this.#element.playbackRate;
  }

  get repeat(): boolean {
    return this.#element.loop;
  }

  change(change: Change): void {
    const element = this.#element;
    for (const place of [change.position, change.loop?.from]) this.#checkSeekable(place ?? 0);
    const playing = change.playing ?? (!!this.#leadIn?.rate || this.#starter.wanted);
    const waitsFor = change.playing === undefined ? this.#leadIn?.audioTime : undefined;
    const startAt = change.startAt === undefined ? undefined : this.#clock.timeOf(change.startAt);
    const audioTime = Math.max(now(), startAt ?? waitsFor ?? 0);
    let { position } = this;
    if (this.#leadIn) this.#follower.rest(position);
    if (change.rate !== undefined) element.playbackRate = this.#rate = change.rate;
    if (change.repeat !== undefined) element.loop = change.repeat;
    this.#loop = loopAfter(change, this.#loop);

    // An element that has ended starts from the top, and a start that is too late joins in where it would have got to.
    const restart = change.playing && element.ended;
    const missed = (audioTime - (startAt ?? audioTime)) * this.rate * 1000;
    const target = targetOf(change, position) ?? (restart ? missed : missed ? position + missed : undefined);
    if (target !== undefined) position = this.#seek(target);
    const leadsIn = position < 0 || (playing && audioTime > now());
    this.#leadIn = leadsIn ? { audioTime, position, rate: playing ? this.rate : 0 } : undefined;
    if (!playing || leadsIn) this.#starter.pause();
    else if (element.paused) this.#starter.play();
    if (change.playing !== undefined) this.#watch?.want(playing);
    this.#stir();
  }

  finish(): boolean {
    if (this.#element.ended) this.#watch?.want(false);
    return this.#element.ended;
  }

  dispose(): void {
    this.#life.abort();
    this.#starter.withdraw();
    this.#watch?.want(false);
    this.#alarm.dispose();
  }

  /** Events come late, so each is believed only if the element still agrees with it. */
  #listen(): void {
    const element = this.#element;
    const host = this.#host;
    const handlers: Record<string, (() => void) | null> = {
      playing: null,
      waiting: null,
      seeked: () => {
        if (!element.seeking) this.#target = undefined;
      },
      play: () => {
        if (!element.paused) this.#leadIn = undefined;
      },
      pause: () => element.ended || this.#leadIn || this.#starter.wanted || host.report('paused'),
      emptied: () => {
        this.#follower.jump(0);
        if (!this.#starter.wanted) host.report('paused');
      },
      ratechange: () => {
        if (this.rate !== this.#rate) host.report('rate');
        this.#rate = this.rate;
      },
      seeking: () => this.#noticeSeek(),
      ended: () => {
        if (element.ended && this.#loop) this.#wrap(this.#loop);
        else if (element.ended) this.#follower.rest(this.duration, 'end');
      },
      error: () => host.fail(new Error(`Playback failed: ${element.error?.message || 'the media could not be read'}`)),
    };
    for (const [type, handle] of Object.entries(handlers)) {
      const listener = (): void => {
        handle?.();
        this.#stir();
      };
      element.addEventListener(type, listener, { signal: this.#life.signal });
    }
  }

  #noticeSeek(): void {
    const position = this.#element.currentTime * 1000;
    if (Math.abs(position - (this.#target ?? Infinity)) < SEEK_SLACK) return;
    this.#target = undefined;
    // An element's own loop shows only as a seek, from its end to its start.
    const wrapped = this.repeat && this.#nearEnd && position < SEEK_SLACK;
    if (this.#leadIn) this.#leadIn = { ...this.#leadIn, position };
    this.#loop = loopAfter({ position }, this.#loop);
    this.#follower.jump(wrapped ? 0 : position, wrapped ? 'repeat' : undefined);
    if (!wrapped) this.#host.report('seek');
  }

  /** An element that cannot get to a position goes to 0 instead, and says nothing. */
  #checkSeekable(position: number): void {
    const { seekable } = this.#element;
    if (!seekable.length || Math.min(position, this.duration) <= seekable.end(seekable.length - 1) * 1000 + SEEK_SLACK)
      return;
    throw new RangeError(
      `This stream cannot get to ${position} ms; to be seekable, its server must answer range requests`,
    );
  }

  /** Returns the position that it really goes to. */
  #seek(wanted: number, arrival?: Arrival): number {
    const position = Math.min(wanted, this.duration);
    this.#target = Math.max(0, position);
    this.#element.currentTime = this.#target / 1000;
    this.#follower.jump(position, arrival);
    return position;
  }

  #wrap(loop: Loop): void {
    this.#loop = loop.wraps > 1 ? { ...loop, wraps: loop.wraps - 1 } : undefined;
    this.#seek(loop.from, 'loop');
    if (this.#element.paused) this.#starter.play();
  }

  /** Something has changed, so look now and keep looking closely. */
  #stir(): void {
    this.#stirredAt = now();
    this.#observe();
  }

  #observe(): void {
    if (!this.#life.signal.aborted)
      this.#alarm.set(this.#leadIn ? this.#countIn(this.#leadIn) : this.#read(), !!this.#leadIn);
  }

  /** Moves a lead-in along, and returns the ms until its next step. */
  #countIn(leadIn: Segment): number {
    if (!leadIn.rate) return Infinity;
    if (now() < leadIn.audioTime) return (leadIn.audioTime - now()) * 1000;
    if (leadIn.position < 0 && !this.#follower.moving) {
      this.#follower.run(leadIn, 0);
      this.#host.report('sounding');
    }
    if (this.position < 0) return (audioTimeAlong(leadIn, 0) - now()) * 1000;
    this.#follower.rest(this.position);
    this.#leadIn = undefined;
    this.#starter.play();
    return EAGER_POLL;
  }

  /** Reads the element, and returns the ms until it should be read again. */
  #read(): number {
    const { paused, ended, seeking, readyState, HAVE_FUTURE_DATA } = this.#element;
    const follower = this.#follower;
    const { position, rate } = this;
    if (paused || ended || seeking || !rate || readyState < HAVE_FUTURE_DATA) {
      if (follower.moving) follower.rest(position);
    } else {
      const wasMoving = follower.moving;
      follower.read(now(), position, rate, this.#loop?.to ?? this.duration);
      this.#nearEnd = this.duration - position < 4 * STEADY_POLL * rate;
      if (follower.moving && !wasMoving) this.#host.report('sounding');
      if (this.#loop && follower.limitTime <= now()) this.#wrap(this.#loop);
    }
    if (paused || ended) return Infinity;
    // Howler does not count an element as a reason to keep its context, on which `tick.audioTime` runs.
    if (this.#context.state === 'running') wakeContext(this.#context);
    if (!follower.moving) return now() - this.#stirredAt < EAGER_FOR ? EAGER_POLL : STEADY_POLL;
    return Math.min(STEADY_POLL, this.#loop ? (follower.limitTime - now()) * 1000 : Infinity);
  }
}
