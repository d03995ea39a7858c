import { invalid } from '../check/invalid.js';
import type { Jump } from '../time/foresee.js';
import type { Place } from '../time/notation.js';
import type { Arrival, Loop } from '../time/segment.js';
import type { Change, Player, Report } from './player.js';

/** What a transport announces. `repeat` is a wrap of the whole track. */
export type TransportEvent = 'play' | 'pause' | 'stop' | 'rate' | 'blocked' | 'interrupted' | 'waiting' | Arrival;

/** The side of the engine that a transport talks to. */
export interface TransportHost {
  /** The song position of a place. Throws if it has none. */
  resolve(place: Place): number;
  /** Returns a rate that the player will accept, or throws. */
  checkRate(rate: unknown): number;
  /** Told when the user has given a good rate, before it is applied. */
  onOwnRate?(): void;
  /** `heard` says that playback has just got there, as opposed to its being asked for. */
  announce(event: TransportEvent, heard?: boolean): void;
  /** Told at once whenever sound becomes wanted or unwanted. */
  wanted(playing: boolean): void;
  /** Told when the user calls `play()`, which may be inside a gesture. */
  asked(): void;
  /** Told after a change that sends playback another way, as opposed to only sooner or later. */
  rerouted(): void;
  error(error: unknown): void;
}

type Step = 'seek' | 'loop' | 'end';

/** The shortest loop (ms). Anything less is a tone, and would flood the page with events. */
const MIN_LOOP = 10;

/** What the user wants of playback, and what has become of it. Until there is a player, the last wish of each kind waits. */
export class Transport {
  readonly #host: TransportHost;
  #player: Player | undefined;
  #intent: 'stopped' | 'paused' | 'playing' = 'stopped';
  /** What has been announced since sound was last asked for. */
  #status: 'sounding' | 'blocked' | 'interrupted' | undefined;
  #buffering = false;
  #waiting: { rate?: number; repeat?: boolean; startAt?: number; position?: Place };
  /** The last step of each kind that is waiting, in the order in which they were asked for. */
  readonly #steps = new Map<Step, () => void>();
  /** The position that `stopAt` has set. */
  end: number | undefined;
  /** Whether a jump may be waiting for its line. */
  isJumping = false;

  constructor(host: TransportHost, rate?: number, repeat?: boolean) {
    this.#host = host;
    this.#waiting = { rate, repeat };
  }

  get intent(): 'stopped' | 'paused' | 'playing' {
    return this.#intent;
  }

  get state(): 'stopped' | 'paused' | 'playing' | 'blocked' | 'interrupted' {
    return this.#status && this.#status !== 'sounding' ? this.#status : this.#intent;
  }

  /** Whether the player has run out of audio, and waits for more. */
  get buffering(): boolean {
    return this.#buffering;
  }

  get duration(): number {
    return this.#player?.duration ?? 0;
  }

  get position(): number {
    const { position } = this.#waiting;
    return this.#player?.position ?? (typeof position === 'number' ? position : 0);
  }

  get rate(): number {
    return this.#player?.rate ?? this.#waiting.rate ?? 1;
  }

  set rate(rate: number) {
    const checked = this.#host.checkRate(rate);
    this.#host.onOwnRate?.();
    this.change({ rate: checked });
    this.#host.announce('rate');
  }

  get repeat(): boolean {
    return this.#player?.repeat ?? this.#waiting.repeat ?? false;
  }

  set repeat(repeat: boolean) {
    this.change({ repeat });
  }

  /** Hands over the player, and carries out what has been asked for so far. */
  attach(player: Player): void {
    const { rate, repeat, startAt } = this.#waiting;
    this.#player = player;
    this.#waiting = {};
    const start = (): unknown => this.#intent === 'playing' && this.change({ playing: true, startAt });
    // A bar can be checked only now that the grid is known. A bad one must not stop the rest.
    for (const step of [() => this.change({ rate, repeat }), ...this.#steps.values(), start]) {
      try {
        step();
      } catch (error) {
        this.#host.error(error);
      }
    }
  }

  /** Brings all this up to date with a player that others command too. */
  look(): void {
    this.#player?.look?.();
  }

  /** It takes the place of a start that is waiting. While the sound is held up it retries, as this may be a gesture. */
  play(startAt?: number): void {
    this.#host.asked();
    this.start(startAt);
  }

  /** As `play`, when it is not the user who asks. */
  start(startAt?: number): void {
    this.look();
    if (this.state === 'playing' && this.#player?.startPending === false) return;
    this.#player?.check?.({ playing: true, startAt });
    this.#intend('playing');
    this.change({ playing: true, startAt });
  }

  pause(): void {
    this.change({ playing: false });
    this.report('paused');
  }

  /** Gives up on playing, with no command to the player, which has failed. */
  halt(): void {
    this.#intend('stopped');
  }

  stop(): void {
    this.look();
    this.#player?.check?.({ playing: false });
    this.#intend('stopped');
    this.#steps.delete('seek');
    this.change({ playing: false, position: 0 });
    this.#host.announce('stop');
  }

  /** With `lineFrom`, a song that is playing jumps on its next line, and that is announced as it is heard. */
  seek(place: Place, lineFrom?: Jump['lineFrom']): void {
    if (lineFrom && this.#player && this.#intent === 'playing') {
      this.change({ jump: { to: this.#host.resolve(place), lineFrom } });
      this.isJumping = true;
      return;
    }
    this.#waiting.position = place;
    this.#step('seek', () => {
      this.change({ position: this.#host.resolve(place) });
      this.#host.announce('seek');
    });
  }

  stopAt(place: Place | null): void {
    this.#step('end', () => {
      const end = place === null ? place : this.#host.resolve(place);
      this.change({ end });
      this.end = end ?? undefined;
    });
  }

  loop(start: Place, end: Place, times: number): void {
    const loop = (): Loop => {
      const [from, to] = [this.#host.resolve(start), this.#host.resolve(end)];
      const limit = this.#player?.longest ?? this.#player?.duration ?? Infinity;
      if (from < 0 || from + MIN_LOOP > limit) throw invalid("A loop's start", 'within the song', from);
      if (to < from + MIN_LOOP) throw invalid("A loop's end", `at least ${MIN_LOOP} ms after its start, ${from}`, to);
      return { from, to: Math.min(to, limit), wraps: times - 1 };
    };
    if (typeof start === 'number' && typeof end === 'number') loop();
    this.#step('loop', () => this.change({ loop: loop() }));
  }

  exitLoop(): void {
    this.#steps.delete('loop');
    if (this.#player) this.change({ loop: null });
  }

  /** Takes in what the player has found. */
  report(report: Report): void {
    if (report === 'seek') this.#host.rerouted();
    if (report === 'seek' || report === 'rate') this.#host.announce(report);
    else if (report === 'started') this.#intend('playing');
    else if (report === 'paused') {
      if (this.#intent !== 'playing') return;
      this.#intend('paused');
      if (this.#player) this.#host.announce('pause');
    } else if (report === 'waiting') {
      if (!this.#buffering) this.#host.announce(report);
      this.#buffering = true;
    } else {
      if (this.#intent !== 'playing') this.#intend('playing');
      if (report !== this.#status) this.#host.announce(report === 'sounding' ? 'play' : report);
      this.#status = report;
      this.#buffering = false;
    }
  }

  /** Takes in a wrap or an end, as it is heard. */
  arrive(arrival: Arrival, time: number): void {
    if (arrival === 'seek') this.isJumping = false;
    if (arrival === 'end') {
      if (this.#intent === 'stopped' || !this.#player?.finish(time)) return;
      this.end = undefined;
      this.#intend('stopped');
    }
    this.#host.announce(arrival, true);
  }

  /** Passes a change on to the player, or keeps it until there is one. */
  change(change: Change): void {
    if (!this.#player) return void Object.assign(this.#waiting, change);
    this.#player.check?.(change);
    this.#player.change(change);
    const { playing, startAt, rate, ...route } = change;
    if (Object.keys(route).length) this.#host.rerouted();
  }

  dispose(): void {
    this.#player?.dispose();
    this.#player = undefined;
    this.#intend('stopped');
  }

  #intend(intent: 'stopped' | 'paused' | 'playing'): void {
    if (intent !== this.#intent) [this.#status, this.#buffering] = [undefined, false];
    this.#intent = intent;
    this.#host.wanted(intent === 'playing');
  }

  #step(kind: Step, step: () => void): void {
    this.#steps.delete(kind);
    if (this.#player) step();
    else this.#steps.set(kind, step);
  }
}
