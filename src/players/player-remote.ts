import { invalid } from '../check/invalid.js';
import type { Reading, Remote, RemoteListener } from '../follow/remote.js';
import type { ExternalPlayer } from '../loading/source.js';
import type { Change, PlayerHost } from '../playback/player.js';
import { Steps } from './steps.js';

/** How long (ms) a player may take to obey a command, or to answer for its position. */
const PATIENCE = 3000;
/** A player may land this far (ms) before where it was sent, as on a key frame. */
const LANDING = 500;

/** A player may say that it has paused for this long (ms) while it carries out a seek. */
const SEEKING = 500;

/** A player that may also say whether it loops whole by itself. */
export type FullPlayer = ExternalPlayer & { repeats?(): boolean };

type Command = 'play' | 'pause' | 'seek' | 'setRate';

/** A seek that a player has been asked for, at a time, when it was at `from` and had last said `given`. */
interface Sent {
  readonly at: number;
  readonly from: number;
  readonly given: number;
  readonly to: number;
}

/** Whether a position is news of a seek, and not from before it. The player may have `played` that many ms since. */
function showsArrival({ from, given, to }: Sent, position: number, played: number): boolean {
  if (position === to) return true;
  if (position === given || position < to - LANDING || position > to + played + LANDING) return false;
  // After a short seek the two cannot be told apart, and then it does not matter.
  return Math.abs(position - to - played) <= Math.abs(position - from - played) || played > LANDING;
}

const REQUIRED = ['position', 'playing'] as const;
const OPTIONAL = ['rate', 'duration', 'play', 'pause', 'seek', 'setRate', 'setVolume'] as const;

/** Throws unless a player has what it must, and only functions for the rest. */
export function checkPlayer(player: ExternalPlayer): void {
  for (const name of [...REQUIRED, ...OPTIONAL]) {
    const isOptional = name !== 'position' && name !== 'playing';
    if (typeof player[name] !== 'function' && !(isOptional && player[name] === undefined)) {
      throw invalid(`The player's ${name}`, 'a function', player[name]);
    }
  }
}

/** Reads and commands a player that raises no events, may answer late, and may give its position in coarse steps. */
export class PlayerRemote implements Remote {
  readonly routed = false;
  readonly heardLater: boolean;
  readonly patience = 0.05;
  /** `Steps` detects this player's seeks, since it knows how coarsely it moves, so the fitter must not. */
  readonly slack = Infinity;
  readonly poll = { playing: 6, resting: 40 };
  readonly #player: FullPlayer;
  readonly #host: Pick<PlayerHost, 'trouble'>;
  readonly #report: (error: unknown) => void;
  readonly #steps = new Steps(performance.now(), 0);
  #listener: RemoteListener | undefined;
  /** What the player last said of itself. */
  #said = { playing: false, rate: 1, duration: Infinity };
  /** What it has been told and has not been seen to do yet, and until when that is waited for. */
  #told: { playing: boolean; until: number } | undefined;
  #sent: Sent | undefined;
  /** Until when it counts as playing on through a seek. */
  #playsUntil = -Infinity;
  /** When the answer that is on its way was asked for. */
  #askedAt: number | undefined;
  #hasAnswered = false;
  #change: Reading['change'];
  #broken = false;

  /** `report` is given what a command throws or rejects with. */
  constructor(
    player: FullPlayer,
    host: Pick<PlayerHost, 'trouble'>,
    report: (error: unknown) => void,
    heardLater = false,
  ) {
    this.#player = player;
    this.#host = host;
    this.#report = report;
    this.heardLater = heardLater;
  }

  get duration(): number {
    return this.#said.duration;
  }

  get rate(): number {
    return this.#said.rate;
  }

  set rate(rate: number) {
    if (rate === this.rate) return;
    this.#command('setRate', rate);
    this.#said.rate = rate;
  }

  get repeat(): boolean {
    return !!this.#player.repeats?.();
  }

  /** `check` refuses to turn this on, so there is nothing to do. */
  set repeat(_repeat: boolean) {}

  read(): Reading {
    const [now, steps] = [performance.now(), this.#steps];
    this.#ask(now);
    const { playing, duration } = this.#said;
    if (this.#told?.playing === playing) this.#told = undefined;
    if (this.#told && now > this.#told.until) {
      if (this.#told.playing) this.#listener?.blocked();
      // A start is waited for until it is withdrawn, since the player may be waiting for a gesture.
      this.#told = this.#told.playing ? { playing: true, until: Infinity } : undefined;
    }
    if (this.#sent && now > this.#sent.at + PATIENCE) this.#sent = undefined;
    const position = Math.min(steps.at(now), duration);
    const wanted = !this.#broken && (this.#told?.playing ?? (playing || now < this.#playsUntil));
    const ended = !wanted && position > duration - Math.min(steps.gap, LANDING) - 50;
    const change = this.#change;
    this.#change = undefined;
    const held = !!this.#sent || !this.#hasAnswered;
    return {
      position: ended ? duration : position,
      playing: wanted,
      held,
      starved: steps.isStalled(now),
      ended,
      change,
    };
  }

  check({ playing, startAt, position, loop, jump, end, rate, repeat }: Change): void {
    const isStop = playing === false;
    const startsLater = startAt !== undefined;
    const countsIn = (position ?? 0) < 0;
    const needs: Record<Command, unknown> = {
      play: (playing && !this.#said.playing) || startsLater,
      pause: (isStop && this.#said.playing) || typeof end === 'number' || startsLater || countsIn,
      seek: (position !== undefined && !isStop) || loop || jump,
      setRate: rate !== undefined && rate !== this.rate,
    };
    const missing = (Object.keys(needs) as Command[]).find((name) => needs[name] && !this.#player[name]);
    if (missing) throw new TypeError(`This player has no ${missing}(); give it one, or use the player's own controls`);
    if (repeat)
      throw new TypeError("A sync cannot make another player loop whole; use that player's own setting, or loop()");
  }

  play(): void {
    if (this.#told?.playing ?? (this.#said.playing || performance.now() < this.#playsUntil)) {
      // This call may be the gesture that it is waiting for.
      if (this.#told?.until !== Infinity) return;
    }
    this.#told = { playing: true, until: performance.now() + PATIENCE };
    this.#command('play');
  }

  pause(): void {
    const isSeeking = performance.now() < this.#playsUntil;
    this.#playsUntil = -Infinity;
    if (!(this.#told?.playing ?? (this.#said.playing || isSeeking))) return;
    this.#told = { playing: false, until: performance.now() + PATIENCE };
    this.#command('pause');
  }

  seek(position: number): void {
    if (!this.#player.seek) return;
    const now = performance.now();
    this.#sent = { given: this.#steps.given, from: this.#steps.at(now), to: position, at: now };
    if (this.#told?.playing ?? this.#said.playing) this.#playsUntil = now + SEEKING;
    this.#steps.restart(now, position);
    this.#command('seek', position);
  }

  watch(listener: RemoteListener, signal: AbortSignal): void {
    this.#listener = listener;
    signal.addEventListener('abort', () => {
      this.#listener = undefined;
    });
  }

  #command(name: Command, ...args: number[]): void {
    const failed = (error: unknown): void => {
      this.#told = this.#sent = undefined;
      this.#report(error);
    };
    try {
      const method = this.#player[name];
      if (method) Promise.resolve(Reflect.apply(method, this.#player, args)).catch(failed);
    } catch (error) {
      failed(error);
    }
  }

  #ask(now: number): void {
    const player = this.#player;
    try {
      const playing: unknown = player.playing();
      if (playing instanceof Promise)
        throw invalid("The player's playing()", 'true or false, and not a promise', playing);
      // A player that has not loaded yet may give nothing for these.
      const [rate, duration] = [Number(player.rate?.()) || 1, Number(player.duration?.()) || Infinity];
      this.#said = { playing: !!playing, rate, duration };
      this.#steps.setRate(now, playing && this.#told?.playing !== false ? rate : 0);
      if (this.#askedAt !== undefined && now < this.#askedAt + PATIENCE) return;
      if (this.#askedAt !== undefined) this.#break(new Error(`its position() gave no answer for ${PATIENCE / 1000} s`));
      const answer = player.position();
      this.#askedAt = undefined;
      if (typeof (answer as PromiseLike<number>)?.then !== 'function') this.#take(answer, now, now);
      else this.#await(answer as PromiseLike<number>, now);
    } catch (error) {
      this.#break(error);
    }
  }

  async #await(answer: PromiseLike<number>, askedAt: number): Promise<void> {
    this.#askedAt = askedAt;
    try {
      const position = await answer;
      if (this.#askedAt === askedAt) this.#take(position, askedAt, performance.now());
    } catch (error) {
      this.#break(error);
    }
    if (this.#askedAt === askedAt) this.#askedAt = undefined;
  }

  #take(position: unknown, askedAt: number, answeredAt: number): void {
    // A player that has loaded nothing yet may give no position, which is no error.
    if (!this.#said.playing && (position === undefined || position === null || Number.isNaN(position))) return;
    if (typeof position !== 'number' || !Number.isFinite(position))
      throw invalid("The player's position()", 'a number of ms', position);
    // It was true at some time between the question and the answer.
    const time = (askedAt + answeredAt) / 2;
    if (this.#broken) this.#host.trouble(null);
    this.#broken = false;
    const sent = this.#sent;
    if (sent) {
      if (askedAt < sent.at || !showsArrival(sent, position, (time - sent.at) * (this.#said.playing ? this.rate : 0)))
        return;
      this.#sent = undefined;
      // It is known to be there, and the next step will show that it is moving.
      this.#steps.restart(time, position);
    } else if (!this.#hasAnswered) {
      this.#steps.restart(time, position);
      this.#change = 'source';
    } else if (this.#steps.take(time, position)) this.#change = 'seek';
    this.#hasAnswered = true;
  }

  /** Reports that the player cannot be read. It is still asked, and is followed again as soon as it answers. */
  #break(cause: unknown): void {
    if (this.#broken || !this.#listener) return;
    this.#broken = true;
    this.#told = undefined;
    this.#host.trouble(new Error(`The player cannot be followed: ${(cause as Error)?.message ?? cause}`, { cause }));
  }
}
