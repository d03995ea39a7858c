import { invalid } from '../check/invalid.js';
import type { Jump } from '../time/foresee.js';
import type { Place } from '../time/notation.js';
import type { Arrival, Loop } from '../time/segment.js';
import type { Change, Player, Report } from './player.js';

/** The events that a transport raises. `repeat` is a wrap of the whole track. */
export type TransportEvent = 'play' | 'pause' | 'stop' | 'rate' | 'blocked' | 'interrupted' | 'waiting' | Arrival;

/** The side of the engine that a transport talks to. */
export interface TransportHost {
  /** The song position of a place. Throws if it has none. */
  resolve(place: Place): number;
  /** Returns a rate that the player will accept, or throws. */
  checkRate(rate: unknown): number;
  /** Told when the user has given a good rate, before it is applied. */
  onOwnRate?(): void;
  /** Raises an event. `heard` is true if playback has just got there, and false if it has only been asked for. */
  announce(event: TransportEvent, heard?: boolean): void;
  /** Told at once whenever sound becomes wanted or unwanted. */
  wanted(playing: boolean): void;
  /** Told when the user calls `play()`, which may be inside a gesture. */
  asked(): void;
  /** Told after a change that sends playback another way, as opposed to only sooner or later. */
  rerouted(): void;
  error(error: unknown): void;
}

type Command = 'seek' | 'loop' | 'end';

/** The shortest loop (ms). Anything less is a tone, and would flood the page with events. */
const MIN_LOOP = 10;

/**
 * What the user has asked of playback, and what has become of it. Until the song has loaded there is no player, so the
 * last command of each kind is kept, and carried out by `attach`.
 */
export class Transport {
  readonly #host: TransportHost;
  #player: Player | undefined;
  /** What was last asked for. There may be no sound yet, or none for now. */
  #intent: 'stopped' | 'paused' | 'playing' = 'stopped';
  /** What has been announced since sound was last asked for. */
  #status: 'sounding' | 'blocked' | 'interrupted' | undefined;
  #buffering = false;
  /** What has been set while there is no player. */
  #waiting: { rate?: number; repeat?: boolean; startAt?: number; position?: Place };
  /** The last command of each kind that is waiting, in the order in which they were asked for. */
  readonly #commands = new Map<Command, () => void>();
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
    const start = (): void => {
      if (this.#intent === 'playing') this.change({ playing: true, startAt });
    };
    // A place such as 'bar 3 beat 9' can be checked only now that the grid is known. A bad one must not stop the rest.
    for (const command of [() => this.change({ rate, repeat }), ...this.#commands.values(), start]) {
      try {
        command();
      } catch (error) {
        this.#host.error(error);
      }
    }
  }

  /** Has a player that others command too, such as an element, report what they have done to it. */
  look(): void {
    this.#player?.look?.();
  }

  /**
   * Starts playback, in place of any start that is waiting. While the sound is blocked or interrupted it tries again,
   * since this call may come from a click.
   */
  play(startAt?: number): void {
    this.#host.asked();
    this.start(startAt);
  }

  /** As `play`, for a start that the library makes by itself, such as that of a queued song. */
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
    this.#commands.delete('seek');
    this.change({ playing: false, position: 0 });
    this.#host.announce('stop');
  }

  /**
   * Jumps to a place. With `lineFrom`, a playing song waits for its next line, and `seek` is raised as that is heard.
   */
  seek(place: Place, lineFrom?: Jump['lineFrom']): void {
    if (lineFrom && this.#player && this.#intent === 'playing') {
      this.change({ jump: { to: this.#host.resolve(place), lineFrom } });
      this.isJumping = true;
      return;
    }
    this.#waiting.position = place;
    this.#command('seek', () => {
      this.change({ position: this.#host.resolve(place) });
      this.#host.announce('seek');
    });
  }

  stopAt(place: Place | null): void {
    this.#command('end', () => {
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
    // A loop in ms can be checked at once, so that a bad one throws to its caller even while the song is loading.
    if (typeof start === 'number' && typeof end === 'number') loop();
    this.#command('loop', () => this.change({ loop: loop() }));
  }

  exitLoop(): void {
    this.#commands.delete('loop');
    if (this.#player) this.change({ loop: null });
  }

  /** Updates the state with what the player has found out, and raises the event that goes with it. */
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

  /** Called as the wrap of a loop, a seek that waited, or the end is heard. */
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
    if (!this.#player) {
      Object.assign(this.#waiting, change);
      return;
    }
    this.#player.check?.(change);
    this.#player.change(change);
    // These three change only when things are played. Any other field changes what is played.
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

  /** Runs a command, or keeps it in place of the last of its kind until there is a player. */
  #command(kind: Command, command: () => void): void {
    this.#commands.delete(kind);
    if (this.#player) command();
    else this.#commands.set(kind, command);
  }
}
