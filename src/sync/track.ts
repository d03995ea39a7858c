import type { Analysis } from '../analysis/types.js';
import { createAlarm } from '../clock/alarm.js';
import type { Cue, Tick } from '../cues/cue.js';
import { CueSheet } from '../cues/cue-sheet.js';
import { Scheduler } from '../cues/scheduler.js';
import { checkRate, echo, takeOver } from '../playback/howl-controls.js';
import { HowlVoice, wakeContext } from '../playback/howler-internals.js';
import type { Player, PlayerHost } from '../playback/player.js';
import { Transport, type TransportEvent } from '../playback/transport.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Place } from '../time/notation.js';
import type { Emitter } from './emitter.js';
import type { Setup } from './settings.js';
import type { SyncEvents, SyncState } from './types.js';

/** A setup, and optionally its own range of rates and its own way to load. `prepare` resolves to the function that makes the player. */
export interface TrackSetup extends Setup {
  checkRate?(rate: unknown): number;
  prepare?(track: Track, host: PlayerHost): Promise<() => Player>;
}

/** What a track shares with the sync that outlives it. */
export interface TrackOwner {
  readonly events: Emitter<SyncEvents>;
  /** The cues that were added by `cue()`. */
  readonly added: ReadonlySet<Cue>;
  readonly output: AudioNode;
  heard(cue: Cue, tick: Tick): void;
}

/** One source, from its loading to its release, with the parts that play it. */
export class Track {
  readonly setup: TrackSetup;
  readonly voice: HowlVoice;
  readonly transport: Transport;
  readonly scheduler: Scheduler;
  readonly ready: Promise<void>;
  analysis: Analysis | null = null;
  buffer: AudioBuffer | null = null;
  readonly #owner: TrackOwner;
  readonly #life = new AbortController();
  /** Unset while it can play. */
  #phase: 'loading' | 'failed' | 'empty' | undefined = 'loading';

  constructor(setup: TrackSetup, sheet: CueSheet, owner: TrackOwner) {
    const { events, output } = owner;
    this.setup = setup;
    this.#owner = owner;
    this.voice = new HowlVoice(setup.howl, output);
    this.transport = new Transport(
      {
        resolve: (place) => this.#resolve(place),
        checkRate: setup.checkRate ?? ((rate) => checkRate('rate', rate)),
        announce: (event) => this.#announce(event),
        wanted: (playing) => {
          this.voice.playing = playing;
          // Now and not after loading, when the gesture is over.
          if (playing) wakeContext(output.context as AudioContext);
        },
        error: events.report,
      },
      setup.howl.rate,
      setup.howl.loop,
    );
    this.scheduler = new Scheduler(sheet, {
      offset: setup.offset,
      lookAhead: setup.lookAhead,
      createAlarm,
      scheduled: ({ onSchedule }, tick) => onSchedule && events.guard(() => onSchedule(tick)),
      heard: owner.heard,
      flooded: (error) => this.#fail(error),
      arrived: (arrival, time) => this.transport.arrive(arrival, time),
    });
    takeOver(this.voice, this.transport, () => this.dispose());

    const { signal } = this;
    output.context.addEventListener('statechange', () => this.scheduler.wake(), { signal });
    this.ready = new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      this.#load().then(resolve, (error) => {
        reject(error);
        this.#fail(error);
      });
    });
    // A failure is also an event, so nobody has to wait for `ready`.
    this.ready.catch(() => {});
  }

  get state(): SyncState {
    return this.#phase ?? this.transport.state;
  }

  get grid(): BeatGrid | null {
    return this.scheduler.sheet.layout.grid;
  }

  set grid(grid: BeatGrid | null) {
    const { main, keyed, layout } = this.setup;
    this.scheduler.sheet = new CueSheet([main, ...keyed, ...this.#owner.added], { ...layout, grid });
    this.#emitSoon('change');
  }

  /** Aborts when the track is released or fails. */
  get signal(): AbortSignal {
    return this.#life.signal;
  }

  /** The song position as heard: now, or at a `performance.now()` time. */
  position(ms?: number): number {
    const { course } = this.scheduler;
    const { intent } = this.transport;
    // A frozen clock never gets to a change, so a seek would not show.
    const atRest = intent === 'stopped' || (intent === 'paused' && !course?.clock.running);
    if (!course || (ms === undefined && atRest)) return this.transport.position;
    const { clock, playhead, offset } = course;
    return playhead.positionAt((ms === undefined ? clock.heard() : clock.heardAt(ms)) - offset);
  }

  /** Raises an event on the sync, unless the track is over. */
  emit<Name extends keyof SyncEvents>(name: Name, ...args: SyncEvents[Name]): void {
    if (!this.signal.aborted) this.#owner.events.emit(name, ...args);
  }

  dispose(): void {
    if (this.#phase === 'empty') return;
    this.#phase = 'empty';
    this.#stop();
    this.voice.dispose();
  }

  #stop(): void {
    this.#life.abort(new DOMException('Released while loading', 'AbortError'));
    this.scheduler.dispose();
    this.transport.dispose();
    this.buffer = null;
    this.#owner.events.emit('change');
  }

  #fail(error: Error): void {
    if (this.signal.aborted) return;
    this.#phase = 'failed';
    this.#stop();
    this.voice.failed(error);
    this.#owner.events.report(error);
  }

  #resolve(place: Place): number {
    if (typeof place === 'number') return place;
    if (!this.grid) throw new Error(`There is no bar ${place.bar} without a grid; set sync.grid, or use milliseconds`);
    return this.grid.resolve(place);
  }

  #emitSoon(name: Exclude<keyof SyncEvents, 'progress' | 'error'>): void {
    queueMicrotask(() => this.emit(name));
  }

  #announce(event: TransportEvent): void {
    echo(this.voice, event);
    // What is heard keeps its order among the ticks. What is asked for is announced after the call, as Howler does.
    if (event === 'loop' || event === 'repeat' || event === 'end') this.emit(event === 'end' ? event : 'loop');
    else if (event !== 'rate') this.#emitSoon(event);
  }

  async #load(): Promise<void> {
    const host: PlayerHost = {
      reached: () => this.scheduler.reached(),
      follow: (clock, playhead, from) => {
        this.scheduler.follow(clock, playhead, from);
        this.#emitSoon('change');
      },
      report: (report) => this.transport.report(report),
      fail: (error) => this.#fail(error),
    };
    const open = await (this.setup.prepare?.(this, host) ?? this.#prepare(host));
    this.signal.throwIfAborted();
    this.#phase = undefined;
    // Ahead of what the transport announces.
    queueMicrotask(() => this.#announceReady());
    this.voice.loaded();
    this.transport.attach(open());
  }

  /** Each kind of source has its own player, and a page loads only those that it uses. */
  async #prepare(host: PlayerHost): Promise<() => Player> {
    const { source, stream, howl } = this.setup;
    if (source && (stream || !Array.isArray(source))) {
      const { prepareMedia } = await import('../media/prepare-media.js');
      return prepareMedia(source, howl, this.voice, host, this.signal);
    }
    const { prepareDecoded } = await import('./decoded.js');
    return prepareDecoded(source, this, host);
  }

  #announceReady(): void {
    if (this.signal.aborted) return;
    this.emit('progress', 1, this.setup.detection ? 'analysis' : 'load');
    if (!this.grid) {
      this.#owner.events.report(
        new Error('No pulse was found, so cues in note lengths are silent; set sync.grid or a tempo'),
      );
    }
    this.emit('ready');
  }
}
