import { invalid } from '../check/invalid.js';
import type { Place } from '../time/notation.js';
import type { Arrival, Loop } from '../time/segment.js';
import type { Change, Player, Report } from './player.js';

/** What a transport announces. `repeat` is a wrap of the whole track. */
export type TransportEvent =
  'play' | 'pause' | 'stop' | 'seek' | 'rate' | 'blocked' | 'interrupted' | 'waiting' | Arrival;

/** The side of the engine that a transport talks to. */
export interface TransportHost {
  /** The song position of a place. Throws if it has none. */
  resolve(place: Place): number;
  /** Returns a rate that the player will accept, or throws. */
  checkRate(rate: unknown): number;
  announce(event: TransportEvent): void;
  /** Told at once whenever sound becomes wanted or unwanted. */
  wanted(playing: boolean): void;
  error(error: unknown): void;
}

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
  /** The last seek and the last loop that are waiting, in the order in which they were asked for. */
  readonly #steps = new Map<'seek' | 'loop', () => void>();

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
    this.#change({ rate: this.#host.checkRate(rate) });
    this.#host.announce('rate');
  }

  get repeat(): boolean {
    return this.#player?.repeat ?? this.#waiting.repeat ?? false;
  }

  set repeat(repeat: boolean) {
    this.#change({ repeat });
  }

  /** Hands over the player, and carries out what has been asked for so far. */
  attach(player: Player): void {
    const { rate, repeat, startAt } = this.#waiting;
    this.#player = player;
    this.#waiting = {};
    player.change({ rate, repeat });
    // A bar can be checked only now that the grid is known. A bad one must not stop the rest.
    for (const step of this.#steps.values()) {
      try {
        step();
      } catch (error) {
        this.#host.error(error);
      }
    }
    if (this.#intent === 'playing') player.change({ playing: true, startAt });
  }

  /** Brings all this up to date with a player that others command too. */
  look(): void {
    this.#player?.look?.();
  }

  /** It takes the place of a start that is waiting. While the sound is held up it retries, as this may be a gesture. */
  play(startAt?: number): void {
    this.look();
    if (this.state === 'playing' && this.#player?.startPending === false) return;
    this.#intend('playing');
    this.#change({ playing: true, startAt });
  }

  pause(): void {
    this.#change({ playing: false });
    this.report('paused');
  }

  /** Gives up on playing, with no command to the player, which has failed. */
  halt(): void {
    this.#intend('stopped');
  }

  stop(): void {
    this.look();
    this.#intend('stopped');
    this.#steps.delete('seek');
    this.#change({ playing: false, position: 0 });
    this.#host.announce('stop');
  }

  seek(place: Place): void {
    this.#waiting.position = place;
    this.#step('seek', () => {
      this.#change({ position: this.#host.resolve(place) });
      this.#host.announce('seek');
    });
  }

  loop(start: Place, end: Place, times: number): void {
    const loop = (): Loop => {
      const [from, to] = [this.#host.resolve(start), this.#host.resolve(end)];
      const limit = this.#player?.duration ?? Infinity;
      if (from < 0 || from + MIN_LOOP > limit) throw invalid("A loop's start", 'within the song', from);
      if (to < from + MIN_LOOP) throw invalid("A loop's end", `at least ${MIN_LOOP} ms after its start, ${from}`, to);
      return { from, to: Math.min(to, limit), wraps: times - 1 };
    };
    if (typeof start === 'number' && typeof end === 'number') loop();
    this.#step('loop', () => this.#change({ loop: loop() }));
  }

  exitLoop(): void {
    this.#steps.delete('loop');
    this.#player?.change({ loop: null });
  }

  /** Takes in what the player has found. */
  report(report: Report): void {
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
    if (arrival === 'end') {
      if (this.#intent === 'stopped' || !this.#player?.finish(time)) return;
      this.#intend('stopped');
    }
    this.#host.announce(arrival);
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

  #step(kind: 'seek' | 'loop', step: () => void): void {
    this.#steps.delete(kind);
    if (this.#player) step();
    else this.#steps.set(kind, step);
  }

  #change(change: Change): void {
    if (this.#player) this.#player.change(change);
    else Object.assign(this.#waiting, change);
  }
}
