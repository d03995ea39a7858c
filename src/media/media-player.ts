import { type Alarm, createAlarm } from '../clock/alarm.js';
import { ContextWatch, onGestures } from '../playback/context-watch.js';
import { wakeContext } from '../playback/howler-internals.js';
import { type Change, loopAfter, type Player, type PlayerHost, targetOf } from '../playback/player.js';
import type { Arrival, Loop } from '../time/segment.js';
import { Follower } from './follower.js';
import { WallClock } from './wall-clock.js';

/** Milliseconds between readings: while waiting for the element to move, and once it does. */
const [EAGER_POLL, STEADY_POLL] = [4, 40];
/** After waiting this long (s) for movement, it is buffering and not starting. */
const EAGER_FOR = 0.5;

const now = (): number => performance.now() / 1000;

/** Commands a media element and reports what it really does, whoever commanded it. */
export class MediaPlayer implements Player {
  readonly #element: HTMLMediaElement;
  readonly #context: AudioContext;
  readonly #host: PlayerHost;
  readonly #clock: WallClock;
  readonly #follower: Follower;
  readonly #alarm: Alarm;
  readonly #watch: ContextWatch | undefined;
  readonly #life = new AbortController();
  #loop: Loop | undefined;
  /** Where this player last sent the element, until that seek has begun. */
  #target: number | undefined;
  /** The rate that the host knows of. */
  #rate: number;
  /** How much count-in (song ms) is left, as of `#start.time` if there is a start. An element cannot go below 0. */
  #countIn = 0;
  /** A start that is put off: the playhead moves from `time`, and the element once the count-in is over. */
  #start: { time: number; counting: boolean } | undefined;
  #unblock: AbortController | undefined;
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
    const counted = this.#start?.counting ? (now() - this.#start.time) * this.rate * 1000 : 0;
    return this.#countIn ? Math.min(0, counted - this.#countIn) : this.#element.currentTime * 1000;
  }

  get rate(): number {
    return this.#element.playbackRate;
  }

  get repeat(): boolean {
    return this.#element.loop;
  }

  change(change: Change): void {
    const element = this.#element;
    const playing = change.playing ?? (!!this.#start || !!this.#unblock || !element.paused);
    const startAt = change.startAt === undefined ? undefined : this.#clock.timeOf(change.startAt);
    const time = Math.max(now(), startAt ?? (change.playing === undefined ? (this.#start?.time ?? 0) : 0));
    if (this.#countIn) {
      this.#countIn = -this.position;
      this.#follower.rest(-this.#countIn);
    }
    this.#start = undefined;
    if (change.rate !== undefined) element.playbackRate = this.#rate = change.rate;
    if (change.repeat !== undefined) element.loop = change.repeat;
    this.#loop = loopAfter(change, this.#loop);

    const missed =
      startAt !== undefined && startAt < time ? this.position + (time - startAt) * this.rate * 1000 : undefined;
    // An element that has ended starts again from the top.
    const target = targetOf(change, this.position) ?? missed ?? (change.playing && element.ended ? 0 : undefined);
    if (target !== undefined) this.#seek(target);
    if (playing && (this.#countIn || time > now())) this.#start = { time, counting: false };
    if (!playing || this.#start) this.#pause();
    else if (element.paused) this.#play();
    if (change.playing !== undefined) this.#watch?.want(playing);
    this.#stir();
  }

  finish(): boolean {
    if (this.#element.ended) this.#watch?.want(false);
    return this.#element.ended;
  }

  dispose(): void {
    this.#life.abort();
    this.#unblock?.abort();
    this.#watch?.want(false);
    this.#alarm.dispose();
  }

  #listen(): void {
    const element = this.#element;
    const on = (type: string, handle?: () => void): void => {
      const listener = (): void => {
        handle?.();
        this.#stir();
      };
      element.addEventListener(type, listener, { signal: this.#life.signal });
    };
    for (const type of ['play', 'playing', 'waiting', 'seeked']) on(type);
    // Events come late: each is believed only if the element still agrees with it.
    on(
      'pause',
      () => element.paused && !element.ended && !this.#start && !this.#unblock && this.#host.report('paused'),
    );
    on('emptied', () => {
      this.#follower.jump(0);
      if (element.paused) this.#host.report('paused');
    });
    on('ratechange', () => {
      if (this.rate !== this.#rate) this.#host.report('rate');
      this.#rate = this.rate;
    });
    on('seeking', () => {
      const position = element.currentTime * 1000;
      const ours = this.#target !== undefined && Math.abs(position - this.#target) < 50;
      this.#target = undefined;
      if (ours) return;
      // An element's own loop shows only as a seek, from its end to its start.
      const wrapped = element.loop && position < 100 && this.#wrapDue;
      this.#countIn = 0;
      this.#loop = loopAfter({ position }, this.#loop);
      this.#follower.jump(wrapped ? 0 : position, wrapped ? 'repeat' : undefined);
      if (!wrapped) this.#host.report('seek');
    });
    on('ended', () => {
      if (!element.ended) return;
      if (!this.#loop) return this.#follower.rest(this.duration, 'end');
      this.#wrap(this.#loop);
      this.#play();
    });
    on('error', () =>
      this.#host.fail(new Error(`Playback failed: ${element.error?.message || 'the media could not be read'}`)),
    );
  }

  /** Whether the last moving reading was close to the end. */
  #wrapDue = false;

  #seek(position: number, arrival?: Arrival): void {
    const target = Math.min(position, this.duration);
    this.#countIn = Math.max(0, -target);
    this.#target = Math.max(0, target);
    this.#element.currentTime = this.#target / 1000;
    this.#follower.jump(target, arrival);
  }

  #wrap(loop: Loop): void {
    this.#loop = loop.wraps > 1 ? { ...loop, wraps: loop.wraps - 1 } : undefined;
    this.#seek(loop.from, 'loop');
  }

  #play(): void {
    this.#element.play().catch((error: Error) => {
      // An AbortError means only that a pause came first.
      if (this.#life.signal.aborted || error.name === 'AbortError') return;
      if (error.name !== 'NotAllowedError') return this.#host.fail(error);
      if (this.#withdrawn || this.#unblock) return;
      this.#unblock = new AbortController();
      onGestures(() => this.#play(), this.#unblock.signal);
      this.#host.report('blocked');
    });
    this.#withdrawn = false;
  }

  /** Whether the last request to play has been taken back. */
  #withdrawn = false;

  #pause(): void {
    this.#withdrawn = true;
    this.#endBlock();
    this.#element.pause();
  }

  #endBlock(): void {
    this.#unblock?.abort();
    this.#unblock = undefined;
  }

  /** Something has changed, so look now and keep looking closely. */
  #stir(): void {
    this.#stirredAt = now();
    this.#observe();
  }

  #observe(): void {
    if (this.#life.signal.aborted) return;
    const wait = this.#start ? this.#countDown(this.#start) : this.#read();
    this.#alarm.set(wait);
  }

  /** Moves a put-off start along, and returns the ms until its next step. */
  #countDown(start: { time: number; counting: boolean }): number {
    if (now() < start.time) return (start.time - now()) * 1000;
    if (this.#countIn && !start.counting) {
      start.counting = true;
      this.#follower.run({ audioTime: start.time, position: -this.#countIn, rate: this.rate }, 0);
      this.#host.report('sounding');
    }
    if (this.#countIn && this.position < 0) return -this.position / this.rate;
    if (this.#countIn) this.#follower.rest(0);
    this.#start = undefined;
    this.#countIn = 0;
    this.#play();
    return EAGER_POLL;
  }

  /** Reads the element, and returns the ms until it should be read again. */
  #read(): number {
    const { paused, ended, seeking, readyState, HAVE_FUTURE_DATA } = this.#element;
    const follower = this.#follower;
    const { position, rate } = this;
    if (!paused) this.#endBlock();
    if (paused || ended || seeking || !rate || readyState < HAVE_FUTURE_DATA) {
      if (follower.moving) follower.rest(position);
    } else {
      const wasMoving = follower.moving;
      follower.read(now(), position, rate, this.#loop?.to ?? this.duration);
      this.#wrapDue = this.duration - position < 4 * STEADY_POLL * rate;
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
