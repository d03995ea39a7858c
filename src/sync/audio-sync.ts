import type { Howl } from 'howler';
import type { Analysis } from '../analysis/types.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject } from '../check/values.js';
import type { TimeSource, TimeView } from '../clock/time-view.js';
import { CUE_KEYS, type Cue, parseCue, type Tick } from '../cues/cue.js';
import { CueSheet } from '../cues/cue-sheet.js';
import { hold, playbackContext, speakers } from '../page/page-audio.js';
import { FADE_OUT } from '../playback/player.js';
import { whenAborted } from '../source/signals.js';
import type { Source } from '../source/source.js';
import { BeatGrid, type Moment, momentAt } from '../time/beat-grid.js';
import type { GridJSON } from '../time/grid-data.js';
import { parseTime, type Time, type Timing } from '../time/notation.js';
import { checkTempo, msPerNote } from '../time/tempo.js';
import { Emitter } from './emitter.js';
import { parseGrid, parseSetup } from './settings.js';
import { Track, type TrackSetup } from './track.js';
import type { BeatSettings, CueSpec, SyncEvents, SyncState } from './types.js';

const EVENTS = [
  'progress',
  'ready',
  'play',
  'pause',
  'stop',
  'seek',
  'loop',
  'end',
  'blocked',
  'interrupted',
  'waiting',
  'change',
  'error',
] as const;

/** Plays a song, and calls back on its beats as the listener hears them. */
export class AudioSync implements TimeSource {
  /** The source, as given. */
  src: Source | null | undefined;
  /** The settings, as given. They are read by `init` and never changed. */
  settings: BeatSettings = {};
  /** The previous and the latest tick of the main cue, on the `Date.now()` scale. Empty before the first. */
  times: number[] = [];

  readonly #events = new Emitter<SyncEvents>(EVENTS);
  readonly #added = new Set<Cue>();
  #track: Track | undefined;
  #output: GainNode | undefined;
  readonly #life = new AbortController();
  /** Aborts when the page first asks for `output`. */
  readonly #untapped = new AbortController();
  /** The context that the page has asked for, and may have sounds of its own in. */
  #lent: AudioContext | undefined;
  /** While a metronome's tempo has been set in mid-play: the grid to start from after a stop. */
  #gridFromTop: BeatGrid | undefined;

  /** With settings and no source, it is a metronome. With neither, it waits for `init`. */
  constructor(src?: Source | null, settings?: BeatSettings, autoplay?: boolean) {
    this.on('stop', () => {
      if (this.#gridFromTop) this.grid = this.#gridFromTop;
    });
    if (src !== undefined || settings !== undefined) this.init(src, settings, autoplay);
  }

  /**
   * Loads a source in place of the current one, and returns `ready`. An argument that is left out keeps its last
   * value. Listeners and added cues stay. Bad settings throw at once and change nothing.
   */
  init(src = this.src, settings = this.settings, autoplay = false): Promise<void> {
    this.#checkAlive();
    const setup = this.setUp(src, settings);
    const sheet = new CueSheet([setup.main, ...setup.keyed, ...this.#added], setup.layout);
    const output = this.#ownOutput();
    this.#track?.dispose();
    this.src = src;
    this.settings = settings;
    this.times = [];
    this.#gridFromTop = undefined;
    this.#track = new Track(setup, sheet, {
      events: this.#events,
      added: this.#added,
      output,
      onTapped: (listener) => whenAborted(this.#untapped.signal, listener),
      heard: (...tick) => this.#heard(...tick),
    });
    if (autoplay || setup.howl.autoplay) this.play();
    return this.ready;
  }

  /** Resolves once the source is loaded and, if asked for, analysed. Rejects with the cause if it cannot be. */
  get ready(): Promise<void> {
    return this.#track?.ready ?? Promise.resolve();
  }

  /** The song's Howl, there once `init` has been called. Cues follow whatever is done to it. */
  get sound(): Howl {
    return this.#track?.voice.howl as Howl;
  }

  /** Where it is in its life. */
  get state(): SyncState {
    return this.#life.signal.aborted ? 'disposed' : (this.#track?.state ?? 'empty');
  }

  /** True before `play()`, after `stop()` and at the end of the song. A pause is not a stop. */
  get stopped(): boolean {
    return (this.#track?.transport.intent ?? 'stopped') === 'stopped';
  }

  /** True while a stream has run dry and waits for more. `state` stays `playing`. */
  get buffering(): boolean {
    return this.#track?.transport.buffering ?? false;
  }

  /** In ms: 0 until loaded, and Infinity for a metronome or a live stream. */
  get duration(): number {
    return this.#track?.transport.duration ?? 0;
  }

  /** What `tempo: 'auto'` found, or null. */
  get analysis(): Analysis | null {
    return this.#track?.analysis ?? null;
  }

  /** The decoded audio, for drawing a waveform. Null until loaded, and for anything that is not decoded. */
  get buffer(): AudioBuffer | null {
    return this.#track?.buffer ?? null;
  }

  /** The song's beats, or null while they are unknown. It can be set at any time. */
  get grid(): BeatGrid | null {
    return this.#track?.grid ?? null;
  }

  set grid(grid: BeatGrid | GridJSON | string | null) {
    this.playable().layOut(grid === null ? null : parseGrid('grid', grid));
    this.#gridFromTop = undefined;
  }

  /** The tempo that is being heard, not counting `rate`, or 0 with no grid. */
  get tempo(): number {
    return this.now().tempo;
  }

  /** Changes a metronome's tempo from here on, keeping its count and its phase. For a song, set `rate` or `grid`. */
  set tempo(tempo: number) {
    checkTempo('tempo', tempo);
    if (this.src) throw new Error("Only a metronome's tempo can be set; for a song, set rate or grid");
    const track = this.playable();
    const { grid, stopped } = this;
    const { firstBeat, pickup, signature } = this.#gridFromTop ?? grid ?? {};
    const fromTop = BeatGrid.constant({ tempo, firstBeat, pickup, signature });
    const { position } = track.transport;
    const shift = grid && !stopped ? position - fromTop.positionOf(grid.beatAt(position)) : 0;
    track.layOut(fromTop.shift(shift));
    this.#gridFromTop = fromTop;
  }

  /** Real ms, within ±2000, by which callbacks, `now()` and `at()` are made later. It can be set while playing. */
  get offset(): number {
    return Math.round((this.#track?.scheduler.offset ?? 0) * 1e9) / 1e6;
  }

  set offset(offset: number) {
    this.playable().setOffset(checkNumber('offset', offset, -2000, 2000) / 1000);
  }

  /**
   * Where the song is and will be, for code that looks ahead. It holds until the next `change` event, and is null while
   * nothing is loaded. Its times are those of `context`, by default the sync's own.
   */
  timeView(context?: AudioContext): TimeView | null {
    return this.#track?.timeView(context === this.#output?.context ? undefined : context) ?? null;
  }

  /** The speed, from 1/16 to 16. Pitch follows it. */
  get rate(): number {
    return this.#track?.transport.rate ?? 1;
  }

  set rate(rate: number) {
    this.playable().transport.rate = rate;
  }

  /** The AudioContext, which is Howler's. Once it has been read, Howler does not suspend it until `dispose()`. */
  get context(): AudioContext {
    const context = playbackContext();
    if (context !== this.#lent) hold(context, this.#life.signal);
    this.#lent = context;
    return context;
  }

  /** The last node of the song's path, connected to Howler's master gain. Tap it, or reconnect it through effects. */
  get output(): GainNode {
    this.#untapped.abort();
    return this.#ownOutput();
  }

  /** Starts or resumes, as soon as the source is ready. `onplay` is called once, when the sound starts. */
  play(onplay?: (id: number) => void, id?: number): void {
    const track = this.playable();
    const { howl } = track.voice;
    if (typeof onplay === 'function' && !howl.playing()) track.whenPlaying(onplay, id);
    howl.play(id);
  }

  /** Starts at a time of `context`, in seconds. If that is too soon, it joins in where it would have got to. */
  playAt(audioTime: number): void {
    this.playable().transport.play(checkNumber('audioTime', audioTime, 0));
  }

  /** Holds the position. */
  pause(): void {
    this.#track?.transport.pause();
  }

  /** Stops and returns to the start. `onstop` is called once. Returns true. */
  stop(onstop?: (id: number) => void, id?: number): boolean {
    if (typeof onstop === 'function') this.sound?.once('stop', onstop, id);
    this.sound?.stop(id);
    return true;
  }

  /** Jumps to a position. A negative one gives a count-in. */
  seek(time: Time): void {
    this.playable().transport.seek(parseTime('seek(time)', time));
  }

  /** Loops from `from` up to `to`, for `times` passes in all or until `exitLoop()`. */
  loop(from: Time, to: Time, options: { times?: number } = {}): void {
    checkKeys('loop()', options, ['times']);
    const { times = Infinity } = options;
    if (!(times >= 1) || Math.floor(times) !== times) throw invalid('times', 'a whole number of 1 or more', times);
    this.playable().transport.loop(parseTime('loop(from)', from), parseTime('loop(to)', to), times);
  }

  /** Lets the current pass run on into the rest of the song. */
  exitLoop(): void {
    this.#track?.transport.exitLoop();
  }

  /** What is being heard now. */
  now(): Moment {
    return momentAt(this.grid, this.#track?.position() ?? 0);
  }

  /** What was being heard at a `performance.now()` time, such as an event's `timeStamp`, up to 10 s ago. */
  at(timeStamp: number): Moment {
    checkNumber('timeStamp', timeStamp);
    return momentAt(this.grid, this.#track?.position(timeStamp) ?? 0);
  }

  /** Adds a cue, and returns the function that removes it. */
  cue(spec: CueSpec): () => void {
    this.#checkAlive();
    checkObject('cue', spec);
    const cue = parseCue('cue', spec, spec.at === undefined ? undefined : parseTime('cue.at', spec.at), [
      ...CUE_KEYS,
      'at',
    ]);
    this.#track?.scheduler.add(cue);
    this.#added.add(cue);
    return () => void (this.#added.delete(cue) && this.#track?.scheduler.remove(cue));
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof SyncEvents>(event: Name, listener: (...args: SyncEvents[Name]) => void): () => void {
    return this.#events.on(event, listener);
  }

  /** The length in ms of a note such as `'1/8'` at a tempo. */
  calcInterval(signature: Timing | string, tempo: number): number {
    return msPerNote(tempo, signature as Timing);
  }

  /** Stops and frees everything. Safe at any time, and twice. */
  dispose(): void {
    this.#life.abort();
    this.#track?.dispose();
    this.#events.clear();
    this.#added.clear();
    const output = this.#output;
    if (output) setTimeout(() => output.disconnect(), FADE_OUT);
  }

  /** @internal Takes up new cues and a new grid, without loading again. The settings must ask for the same loading. */
  retune(settings: BeatSettings): void {
    const setup = this.setUp(this.src, settings);
    this.playable().layOut(setup.layout.grid ?? this.grid, setup);
    this.settings = settings;
  }

  #ownOutput(): GainNode {
    const destination = speakers();
    if (this.#output?.context !== destination.context) {
      this.#output = new GainNode(destination.context);
      this.#output.connect(destination);
    }
    return this.#output;
  }

  #checkAlive(): void {
    if (this.#life.signal.aborted) throw new Error('This AudioSync is disposed; make a new one');
  }

  /** @internal Checks a source and its settings. It must change nothing. */
  protected setUp(src: Source | null | undefined, settings: BeatSettings): TrackSetup {
    return parseSetup(src, settings);
  }

  /** @internal The track to command. A sync that never had one becomes a metronome. */
  protected playable(): Track {
    this.#checkAlive();
    if (!this.#track) this.init();
    const track = this.#track as Track;
    if (track.state === 'failed' || track.state === 'empty') {
      throw new Error(`This AudioSync's state is '${track.state}'; call init() again`);
    }
    return track;
  }

  #heard({ onBeat }: Cue, tick: Tick, isMain: boolean): void {
    const now = Date.now();
    if (isMain) this.times = [this.times[1] ?? now, now];
    if (onBeat) this.#events.guard(() => onBeat(this.sound, now, now - tick.position, this.settings as never, tick));
  }
}
