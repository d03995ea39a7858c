import type { Analysis } from '../analysis/types.js';
import { createAlarm } from '../clock/alarm.js';
import { type TimeView, viewOf } from '../clock/time-view.js';
import { configuration } from '../configure/configure.js';
import { CueSheet } from '../cues/cue-sheet.js';
import { Scheduler } from '../cues/scheduler.js';
import { soon } from '../events/emitter.js';
import { toggle } from '../loading/signals.js';
import { HowlVoice } from '../page/howler-internals.js';
import { keepRunning, wakeToPlay } from '../page/page-audio.js';
import { checkRate, echo, takeOver } from '../playback/howl-controls.js';
import { FADE_OUT, type PlayerHost, type Prepared } from '../playback/player.js';
import { Transport, type TransportEvent } from '../playback/transport.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Length, Place } from '../time/notation.js';
import { Loader } from './loader.js';
import { prepare } from './prepare.js';
import type { SongDetails } from './song-details.js';
import type { TrackOwner, TrackSetup } from './track-parts.js';
import type { SyncEvents, SyncState } from './types.js';

/** One source, from its loading to its release, with the parts that play it. */
export class Track {
  readonly voice: HowlVoice;
  readonly transport: Transport;
  readonly scheduler: Scheduler;
  /** The gain that a crossfade moves. Null for a player that sounds by itself, which is faded by its volume. */
  fader: Prepared['fader'];
  setup: TrackSetup;
  /** Whether it has ended by itself, or failed when it was to play. */
  wantsNext = false;
  /** It is made anew when an element is given another source. */
  ready: Promise<void>;
  /** There once it is loaded, if hits or sections are wanted. */
  details: SongDetails | undefined;
  readonly #owner: TrackOwner<Track>;
  readonly #loader: Loader;
  readonly #life = new AbortController();
  /** Unset while it can play. */
  #phase: 'loading' | 'failed' | 'empty' | undefined = 'loading';
  /** The callbacks of `play()` that wait for the sound to start. */
  #onPlay: ((id: number) => void)[] = [];

  constructor(setup: TrackSetup, sheet: CueSheet, owner: TrackOwner<Track>) {
    const { events, output } = owner;
    const { signal } = this.#life;
    const context = output.context as AudioContext;
    const setRunning = toggle((until) => keepRunning(context, until));
    this.setup = setup;
    this.#owner = owner;
    this.#loader = new Loader(setup, context, signal, (...progress) => this.#emit('progress', ...progress));
    this.voice = new HowlVoice(setup.howl, output);
    this.transport = new Transport(
      {
        resolve: (place) => this.#resolve(place),
        checkRate: setup.checkRate ?? ((rate) => checkRate('rate', rate)),
        onOwnRate: setup.onOwnRate,
        announce: (event, heard) => this.#announce(event, heard),
        wanted: (playing) => {
          this.voice.playing = playing;
          // The context is started now, and not after loading, since by then the user's gesture no longer counts.
          setRunning(playing);
          if (!playing) for (const callback of this.#onPlay.splice(0)) this.voice.howl.off('play', callback);
        },
        asked: () => wakeToPlay(context),
        rerouted: () => this.scheduler.reroute(),
        error: events.report,
      },
      setup.howl.rate,
      setup.howl.loop,
    );
    this.scheduler = new Scheduler(sheet, {
      offset: setup.offset,
      lookAhead: setup.lookAhead,
      createAlarm,
      look: () => this.transport.look(),
      scheduled: ({ onSchedule }, tick) => onSchedule && events.guard(() => onSchedule(tick)),
      heard: (cue, tick) => owner.heard(this, cue, tick),
      flooded: (error) => this.#fail(error),
      arrived: (arrival, time) => this.transport.arrive(arrival, time),
    });
    takeOver(this.voice, this.transport, () => this.dispose());

    const stateChanged = (): void => {
      const isPlaying = this.transport.intent === 'playing';
      // When the context runs again, the player reports `play`. That wakes the scheduler, so that no tick comes first.
      if (isPlaying && context.state === 'running') return;
      this.scheduler.wake();
      if (isPlaying) this.#emitSoon('change');
    };
    context.addEventListener('statechange', stateChanged, { signal });
    this.ready = new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      this.#load(context).then(
        (trouble) => (trouble ? reject(trouble) : resolve()),
        (error) => {
          reject(error);
          this.#fail(error);
        },
      );
    });
    // A failure is also an event, so nobody has to wait for `ready`.
    this.ready.catch(() => {});
    configuration.clock?.waitFor(this.ready);
  }

  get state(): SyncState {
    // An element that has failed may have been given a new source just now.
    if (this.#phase === 'failed') this.transport.look();
    return this.#phase ?? this.transport.state;
  }

  get buffer(): AudioBuffer | null {
    return this.#loader.buffer;
  }

  get analysis(): Analysis | null {
    return this.#loader.analysis;
  }

  get grid(): BeatGrid | null {
    return this.scheduler.sheet.layout.grid;
  }

  /** Lays the cues on another grid, or takes up the cues of other settings for the same source. */
  layOut(grid: BeatGrid | null, setup = this.setup): void {
    this.scheduler.sheet = new CueSheet(
      [setup.main, ...setup.keyed, ...(this.details?.cues ?? []), ...this.#owner.added],
      { ...setup.layout, grid },
    );
    this.setup = setup;
    if (this.transport.isJumping) this.transport.change({});
    this.#emitSoon('change');
  }

  /** For a jump that waits: what gives the first line of a length at or after a position. */
  linesOf(length: Length): (position: number) => number {
    if (!this.grid && !this.#phase) throw new Error('There is no beat to jump on without a grid; set sync.grid');
    return (position) => this.grid?.positionOfLine(this.grid.lineFrom(position, length), length) ?? position;
  }

  /** In seconds. */
  setOffset(offset: number): void {
    this.scheduler.offset = offset;
    this.#emitSoon('change');
  }

  /** Calls back once when the sound starts, unless it is paused or stopped first. */
  whenPlaying(callback: (id: number) => void, id?: number): void {
    this.voice.howl.once('play', callback, id);
    this.#onPlay.push(callback);
  }

  /** Null while there is no player. */
  timeView(other?: AudioContext): TimeView | null {
    this.transport.look();
    const { course } = this.scheduler;
    return course ? viewOf(this.grid, course, other) : null;
  }

  /** The song position as heard: now, or at a `performance.now()` time. */
  position(timeStamp?: number): number {
    const view = this.timeView();
    const { intent } = this.transport;
    // A frozen clock never gets to a change, so a seek would not show.
    const atRest = intent === 'stopped' || (intent === 'paused' && !view?.running);
    if (!view || (timeStamp === undefined && atRest)) return this.transport.position;
    return view.playhead.positionAt(view.audioTimeAt(timeStamp));
  }

  dispose(): void {
    if (this.#phase === 'empty') return;
    this.#phase = 'empty';
    this.#stop();
    this.voice.dispose();
    setTimeout(() => this.voice.disconnect(), FADE_OUT);
  }

  #stop(): void {
    this.#life.abort(new DOMException('Released while loading', 'AbortError'));
    this.scheduler.dispose();
    this.transport.dispose();
    this.#owner.events.emit('change');
  }

  #fail(error: Error): void {
    if (this.#life.signal.aborted) return;
    this.#giveUp(error, () => this.#stop());
  }

  /** Marks the track as failed, has `halt` end its playing, and reports why. */
  #giveUp(error: Error, halt: () => void): void {
    this.#phase = 'failed';
    this.wantsNext = this.transport.intent === 'playing';
    halt();
    this.voice.failed(error);
    this.#owner.events.report(error);
  }

  /** Takes in a failure that the player may get over, as an element does with a new source. Null says that it has. */
  #trouble(error: Error | null): void {
    if (this.#life.signal.aborted) return;
    this.#emitSoon('change');
    if (error) this.#giveUp(error, () => this.transport.halt());
    else {
      this.#phase = undefined;
      this.ready = Promise.resolve();
      this.voice.loaded();
    }
  }

  #resolve(place: Place): number {
    if (typeof place === 'number') return place;
    if (!this.grid) throw new Error(`There is no bar ${place.bar} without a grid; set sync.grid, or use milliseconds`);
    return this.grid.resolve(place);
  }

  /** Raises an event on the sync, unless the track is over or not the sync's own. */
  #emit<Name extends keyof SyncEvents>(name: Name, ...args: SyncEvents[Name]): void {
    if (!this.#life.signal.aborted && this.#owner.track === this) this.#owner.events.emit(name, ...args);
  }

  #emitSoon(name: Exclude<TransportEvent, 'rate' | 'repeat'> | 'change'): void {
    if (this.#owner.track === this) soon(() => this.#emit(name));
  }

  #announce(event: TransportEvent, heard?: boolean): void {
    if (event === 'play') this.#onPlay = [];
    if (event !== 'rate') this.wantsNext = event === 'end';
    if (this.#owner.track === this) echo(this.voice, event);
    if (event === 'end' && this.#owner.ended(this)) return;
    const name = event === 'repeat' ? 'loop' : event;
    if (name === 'rate') return;
    // An event that is heard, such as a loop's wrap, is raised at once, to keep its order among the ticks. One that
    // answers a call, such as `pause`, is raised just after that call, as Howler does.
    if (heard) this.#emit(name);
    else this.#emitSoon(name);
    if (event === 'play') this.scheduler.wake();
  }

  /** Resolves to the error of a source that is followed though it could not load. */
  async #load(context: AudioContext): Promise<Error | undefined> {
    const { scheduler, transport, voice } = this;
    const { signal } = this.#life;
    const setup = this.setup;
    const host: PlayerHost = {
      reached: () => scheduler.reached(),
      delivered: () => scheduler.delivered,
      follow: (clock, playhead, from) => {
        scheduler.follow(clock, playhead, from);
        this.#emitSoon('change');
      },
      report: (report) => transport.report(report),
      trouble: (error) => this.#trouble(error),
      fail: (error) => this.#fail(error),
    };
    const preparation = {
      context,
      voice,
      host,
      signal,
      howl: setup.howl,
      song: this,
      report: this.#owner.events.report,
      onTapped: this.#owner.onTapped,
    };
    const preparing = setup.prepare?.(preparation, this.#loader) ?? prepare(setup, preparation, this.#loader);
    const { open, trouble, partial, fader = voice.input } = await preparing;
    const details = setup.details && (await import('./song-details.js'));
    signal.throwIfAborted();
    this.details = details && new details.SongDetails(this, this.#owner, signal);
    // A grid that was set in the meantime stands.
    if (setup.detection && !this.grid) this.layOut(this.#loader.grid);
    this.#phase = undefined;
    this.fader = fader;
    // Queued first, so that listeners get 'ready' before the 'play' of an autoplay.
    if (!trouble) soon(() => this.announceReady(partial));
    const player = open();
    if (trouble) this.#trouble(trouble);
    else voice.loaded();
    transport.attach(player);
    return trouble;
  }

  announceReady(partial?: boolean): void {
    if (this.#life.signal.aborted) return;
    if (!partial) this.#emit('progress', 1, this.setup.toFind ? 'analysis' : 'load');
    if (this.analysis && !this.grid) {
      this.#owner.events.report(
        new Error('No pulse was found, so cues in note lengths are silent; set sync.grid or a tempo'),
      );
    }
    this.#emit('ready');
  }
}
