import type { LiveInput } from '../capture/open-input.js';
import type { Alarm } from '../clock/alarm.js';
import { type TimeSource, type TimeView, viewOf } from '../clock/time-view.js';
import { Emitter } from '../events/emitter.js';
import type { Moment } from '../time/beat-grid.js';
import { gridThrough } from '../time/grid-through.js';
import { Playhead } from '../time/playhead.js';
import { BeatCounter } from './beat-counter.js';
import type { Report } from './serve.js';
import type { LiveBeat, LiveEvents, LiveState, TempoReading } from './types.js';

/** `stable` is raised again at once if the tempo moves by this share. */
const CHANGED = 0.02;
/** A move by this smaller share raises it too, but only this long (ms) after the last time. */
const REFINED = 0.0004;
const REFINING_WAIT = 4000;
/** A beat that is missed by more than this share of its length, as in a stall, is counted and not raised. */
const TOO_LATE = 0.5;
/** The playhead of a view starts this long (s) ago, for those who look back. */
const LOOK_BACK = 10;

/** A beat that is committed to, and not yet raised. Its time is in ms on the context's clock. */
interface ComingBeat extends TempoReading {
  time: number;
  beatInBar: number;
}

/** @internal What `listen` lends a listener. Aborting `life` releases the source and the threads. */
export interface ListenerParts {
  offset: number;
  life: AbortController;
  createAlarm(ring: () => void): Alarm;
}

/** Follows the beat of a live source. `listen()` makes one. */
export class LiveListener implements TimeSource {
  readonly #events = new Emitter<LiveEvents>(['bpm', 'stable', 'beat', 'lost', 'change', 'error']);
  readonly #input: LiveInput;
  readonly #life: AbortController;
  readonly #alarm: Alarm;
  readonly #offset: number;
  readonly #start: number;
  readonly #counter = new BeatCounter();
  #coming: ComingBeat[] = [];
  /** The latest beat that has been heard, until it is raised. */
  #due: LiveBeat | undefined;
  #reading: TempoReading | undefined;
  #stableTempo: number | null = null;
  #stableSince = 0;
  /** The time (ms) that is being heard, on the context's clock. It never goes back. */
  #time = -Infinity;
  #failed = false;

  /** @internal */
  constructor(input: LiveInput, { offset, life, createAlarm }: ListenerParts) {
    this.#input = input;
    this.#life = life;
    this.#offset = offset;
    this.#alarm = createAlarm(() => this.#ring());
    const { context } = input;
    this.#start = context.currentTime * 1000;
    // A suspended context sends no samples, not even silent ones.
    const stateChanged = (): void => {
      if (context.state !== 'running') this.#lose();
    };
    context.addEventListener('statechange', stateChanged, { signal: life.signal });
    life.signal.addEventListener('abort', () => {
      if (!this.#failed) this.#events.clear();
      this.#lose();
      this.#alarm.dispose();
    });
  }

  /** Where it is in its life. */
  get state(): LiveState {
    if (this.#life.signal.aborted) return this.#failed ? 'failed' : 'disposed';
    return this.#reading ? 'tracking' : 'searching';
  }

  /** The running tempo in beats a minute, or null while there is no pulse. */
  get tempo(): number | null {
    return this.#reading?.tempo ?? null;
  }

  /** The tempo of the latest `stable` event, or null before that and after `lost`. */
  get stableTempo(): number | null {
    return this.#stableTempo;
  }

  /** How clear the pulse is, from 0 to 1. */
  get confidence(): number {
    return this.#reading?.confidence ?? 0;
  }

  /** The AudioContext that the source is in. */
  get context(): AudioContext {
    return this.#input.context;
  }

  /** Carries the source's sound, for a `Spectrum` or a meter. Connecting a microphone's to the speakers makes it howl. */
  get node(): AudioNode {
    return this.#input.node;
  }

  /** The element that is listened to, or that plays a stream's URL, or null. */
  get element(): HTMLMediaElement | null {
    return this.#input.element;
  }

  /** The MediaStream that is listened to, such as the microphone's, or null. */
  get stream(): MediaStream | null {
    return this.#input.stream;
  }

  /** What is being heard now. `position` is ms of listening. With no pulse, `tempo` is 0 and the count stands still. */
  now(): Moment {
    return this.#momentAt(this.#advance());
  }

  /**
   * Where the music is, and where it will be if it keeps its tempo. It holds until the next `change` event, and is null
   * before the first beat. With no pulse it stands still. Its times are those of `context`, by default the listener's own.
   */
  timeView(context?: AudioContext): TimeView | null {
    const time = this.#advance();
    const moment = this.#momentAt(time);
    if (!moment.beatInBar) return null;
    const { tempo, meter, moving } = this.#counter.outlook;
    const input = this.#input;
    const clock = {
      running: this.context.state === 'running',
      adjustment: 0,
      heard: input.heard,
      heardAt: input.heardAt,
    };
    const offset = this.#offset / 1000;
    const now = { audioTime: time / 1000, position: moment.position, rate: moving ? 1 : 0 };
    const playhead = new Playhead([
      { ...now, audioTime: now.audioTime - LOOK_BACK, position: now.position - LOOK_BACK * 1000 * now.rate },
    ]);
    const grid = gridThrough({ ...moment, tempo }, meter);
    return viewOf(grid, { clock, playhead, offset }, context === this.context ? undefined : context);
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof LiveEvents>(event: Name, listener: (...args: LiveEvents[Name]) => void): () => void {
    return this.#events.on(event, listener);
  }

  /** Stops listening, and turns off a microphone or stream that it opened. An element plays on. Safe to call twice. */
  dispose(): void {
    this.#failed = false;
    this.#events.clear();
    this.#life.abort();
  }

  /** @internal Takes in a report from the worker. */
  receive({ tempo, stableTempo, confidence, beats, beatsInBar, audioTime }: Report): void {
    if (this.#life.signal.aborted || this.context.state !== 'running') return;
    if (tempo === null) {
      this.#lose();
      return;
    }
    const now = this.#advance();
    this.#reading = { tempo, confidence };
    for (const [i, ms] of beats.entries()) {
      this.#coming.push({ time: audioTime * 1000 + ms, beatInBar: beatsInBar[i], tempo, confidence });
    }
    if (this.#coming.length) this.#counter.aim(now, this.#coming[0].time);
    const least = now - this.#stableSince < REFINING_WAIT ? CHANGED : REFINED;
    const settled = stableTempo && Math.abs((this.#stableTempo ?? 0) / stableTempo - 1) > least;
    if (settled) {
      this.#stableTempo = stableTempo;
      this.#stableSince = now;
    }
    this.#events.emit('bpm', { tempo, confidence });
    if (settled) this.#events.emit('stable', { tempo: stableTempo, confidence });
    this.#ring();
    this.#events.emit('change');
  }

  /** @internal Ends with an error. */
  fail(error: Error): void {
    if (this.#life.signal.aborted) return;
    this.#failed = true;
    this.#life.abort();
    this.#events.report(error);
    this.#events.clear();
  }

  #momentAt(time: number): Moment {
    return { position: Math.max(0, time - this.#start), ...this.#counter.at(time), tempo: this.tempo ?? 0 };
  }

  /** Counts the beats that have been heard by now, and returns that time. */
  #advance(): number {
    if (!this.#life.signal.aborted) this.#time = Math.max(this.#time, this.#input.heard() * 1000 - this.#offset);
    while (this.#coming.length && this.#coming[0].time <= this.#time) {
      const { time, beatInBar, tempo, confidence } = this.#coming.shift() as ComingBeat;
      this.#counter.pass(time, tempo, beatInBar);
      if (this.#coming.length) this.#counter.aim(time, this.#coming[0].time);
      this.#due = { ...this.#momentAt(time), tempo, confidence, audioTime: time / 1000, late: 0 };
    }
    return this.#time;
  }

  #ring(): void {
    const now = this.#advance();
    const beat = this.#due;
    this.#due = undefined;
    // A prediction is out by some ms, so an exact alarm would cost CPU and gain nothing.
    this.#alarm.set((this.#coming[0]?.time ?? Infinity) - now);
    if (!beat) return;
    beat.late = now - beat.audioTime * 1000;
    // A negative offset asks for beats sooner than they may be known, and that lateness is not held against them.
    const allowed = (TOO_LATE * 60_000) / beat.tempo + Math.max(0, -this.#offset);
    if (beat.late < allowed) this.#events.emit('beat', beat);
    this.#events.emit('change');
  }

  #lose(): void {
    if (!this.#reading) return;
    this.#counter.hold(this.#advance());
    this.#coming = [];
    this.#due = this.#reading = undefined;
    this.#stableTempo = null;
    this.#alarm.set(Infinity);
    this.#events.emit('lost');
    this.#events.emit('change');
  }
}
