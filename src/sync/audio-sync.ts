import type { Howl } from 'howler';
import type { Analysis } from '../analysis/types.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject } from '../check/values.js';
import type { TimeSource, TimeView } from '../clock/time-view.js';
import { CUE_KEYS, parseCue, type Tick } from '../cues/cue.js';
import { listCue, type ScheduleOptions, type Timed } from '../cues/list-cue.js';
import type { Source } from '../loading/source.js';
import { hold, speakers } from '../page/page-audio.js';
import { BeatGrid, momentAt } from '../time/beat-grid.js';
import type { GridJSON, StoredGrid } from '../time/grid-data.js';
import { parseTime, parseTiming, type Time, type Timing } from '../time/notation.js';
import { checkTempo, msOf } from '../time/tempo.js';
import { enqueue, inheritedFrom } from './playlist.js';
import { parseGrid, parseSetup } from './settings.js';
import { type Song, Stage } from './stage.js';
import type { Track } from './track.js';
import type { TrackSetup } from './track-parts.js';
import type { BeatSettings, CueSpec, QueueOptions, SeekOptions, SyncEvents, SyncMoment, SyncState } from './types.js';

/**
 * Plays a song, and calls back on its beats as the listener hears them. It starts to load at once. Commands that are
 * given while it loads wait for the song, and the last of each kind counts.
 *
 * @example
 * const sync = new AudioSync('song.mp3', { tempo: 'auto' });
 * sync.on('beat', (tick) => console.log(tick.bar, tick.beatInBar));
 * sync.play();
 */
export class AudioSync implements TimeSource {
  /** The source, as given. */
  src: Source | null | undefined;
  /** The settings, as given. They are read by `init` and never changed. */
  settings: BeatSettings = {};
  /** The previous and the latest tick of the main cue, on the `Date.now()` scale. Empty before the first. */
  times: number[] = [];

  readonly #stage = new Stage(this);
  readonly #life = new AbortController();
  /** The context that the page has read from `context`. It is kept running, since the page may have sounds of its own in it. */
  #lent: AudioContext | undefined;
  /** While a metronome's tempo has been set in mid-play: the grid to start from after a stop. */
  #gridFromTop: BeatGrid | undefined;

  /**
   * With settings and no source, it is a metronome. With neither, it waits for `init`.
   *
   * @throws TypeError or RangeError for a source or a setting that is misspelt or has a bad value.
   */
  constructor(src?: Source | null, settings?: BeatSettings, autoplay?: boolean) {
    this.on('stop', () => {
      if (this.#gridFromTop && !this.src) this.grid = this.#gridFromTop;
    });
    if (src !== undefined || settings !== undefined) this.init(src, settings, autoplay);
  }

  /**
   * Loads a source in place of the current one, and returns `ready`. An argument that is left out keeps its last
   * value. Listeners and added cues stay, and the queue is emptied.
   *
   * @example
   * await sync.init('next.mp3', { tempo: 'auto' });
   * @throws TypeError or RangeError for a bad source or setting. The song that was playing then goes on.
   */
  init(src = this.src, settings?: BeatSettings, autoplay = false): Promise<void> {
    this.#checkAlive();
    const song = this.#songOf(src, settings, this.settings);
    const { setup } = song;
    const stage = this.#stage;
    const sheet = stage.sheetOf(setup);
    // Without Web Audio, this throws before anything has changed.
    speakers();
    stage.clear();
    stage.playlist = { settings: song.settings };
    this.#gridFromTop = undefined;
    stage.present(stage.open(setup, sheet), song);
    if (autoplay || setup.howl.autoplay) this.play();
    return this.ready;
  }

  /**
   * Resolves once the source is loaded and, if asked for, analysed. It rejects with the cause if it cannot be, and
   * with an `AbortError` if `init` or `dispose` comes first.
   */
  get ready(): Promise<void> {
    return this.#track?.ready ?? Promise.resolve();
  }

  /**
   * The song's Howl, there once `init` has been called. Cues follow its `play`, `pause`, `stop`, `seek`, `rate` and
   * `loop`, and its volume, fades, panning and events work as Howler documents. For a media element it has no panning.
   */
  get sound(): Howl {
    return this.#track?.voice.howl as Howl;
  }

  /** Whether it is loading, playing, paused and so on. */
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

  /** What `tempo: 'auto'`, `hits` or `sections` found, or the stored `analysis`, or null. */
  get analysis(): Analysis | null {
    return this.#track?.analysis ?? null;
  }

  /** The decoded audio, for drawing a waveform. Null until loaded, and for anything that is not decoded. */
  get buffer(): AudioBuffer | null {
    return this.#track?.buffer ?? null;
  }

  /**
   * The song's beats, or null while they are unknown. It can be set at any time, also to a grid's JSON. A tick that a
   * new grid moves past the playhead, by up to 2 s, still comes once.
   */
  get grid(): BeatGrid | null {
    return this.#track?.grid ?? null;
  }

  set grid(grid: BeatGrid | GridJSON | StoredGrid | string | null) {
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

  /** From 0 to 1, on top of the Howl's own. It outlasts `init`. */
  get volume(): number {
    return this.#stage.level.volume;
  }

  set volume(volume: number) {
    this.#stage.setLevel({ volume: checkNumber('volume', volume, 0, 1) });
  }

  /** Silences the song, whatever the Howl's own mute is. Cues go on. It outlasts `init`. */
  get muted(): boolean {
    return this.#stage.level.muted;
  }

  set muted(muted: boolean) {
    if (typeof muted !== 'boolean') throw invalid('muted', 'a boolean', muted);
    this.#stage.setLevel({ muted });
  }

  /** The real ms, within ±2000, by which callbacks, `now()` and `at()` are made later. It can be set while playing. */
  get offset(): number {
    // Rounding undoes the error of going from ms to seconds and back.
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
    return this.#track?.timeView(context === this.#stage.output.context ? undefined : context) ?? null;
  }

  /** The speed, from 1/16 to 16. The pitch follows it, except on a `Deck`. */
  get rate(): number {
    return this.#track?.transport.rate ?? 1;
  }

  set rate(rate: number) {
    this.playable().transport.rate = rate;
  }

  /**
   * The AudioContext: Howler's, unless another is configured. Once this has been read, Howler does not suspend the
   * context until `dispose()`, so your own nodes in it keep running.
   */
  get context(): AudioContext {
    const context = this.#stage.output.context as AudioContext;
    if (context !== this.#lent) hold(context, this.#life.signal);
    this.#lent = context;
    return context;
  }

  /**
   * The last node of the song's path, which is connected to Howler's master gain or to the configured `destination`.
   * Connect an analyser to it, or reconnect it through effects.
   */
  get output(): GainNode {
    this.#stage.untapped.abort();
    return this.#stage.output;
  }

  /**
   * Starts or resumes, as soon as the source is ready and the browser allows sound. `onplay` is called once, when the
   * sound starts.
   *
   * @example
   * addEventListener('click', () => sync.play());
   * @throws Error if the song has failed to load, or the sync is disposed.
   */
  play(onplay?: (id: number) => void, id?: number): void {
    const track = this.playable();
    const { howl } = track.voice;
    if (typeof onplay === 'function' && !howl.playing()) track.whenPlaying(onplay, id);
    howl.play(id);
  }

  /**
   * Starts at a time of `context`, in seconds. If that is too soon, it joins in where it would have got to. A later
   * `play` or `playAt` takes its place.
   *
   * @example
   * sync.playAt(sync.context.currentTime + 1);
   */
  playAt(audioTime: number): void {
    this.playable().transport.play(checkNumber('audioTime', audioTime, 0));
  }

  /** Holds the position. Ticks whose sound is already on its way to the ears are still delivered. */
  pause(): void {
    this.#track?.transport.pause();
  }

  /** Stops and returns to the start. A loop stays set, with the passes that it has left. `onstop` is called once. */
  stop(onstop?: (id: number) => void, id?: number): boolean {
    if (typeof onstop === 'function') this.sound?.once('stop', onstop, id);
    this.sound?.stop(id);
    return true;
  }

  /**
   * Jumps to a position, at once or on the next beat, bar or line. A negative one gives a count-in, and one past the
   * end of a loop leaves that loop.
   *
   * @example
   * sync.seek('1:05.800');
   * sync.seek('bar 17', { at: 'bar' });
   * @throws Error for a bar, or for `at`, if the song has no grid.
   */
  seek(time: Time, options: SeekOptions = {}): void {
    const place = parseTime('seek(time)', time);
    // Used as a callback, such as `forEach`'s, it is passed other things than options. Those must not be refused.
    if (options?.constructor === Object) checkKeys('seek()', options, ['at']);
    const at = typeof options === 'object' ? options?.at : undefined;
    const length = at === undefined ? at : parseTiming('at', at);
    const track = this.playable();
    track.transport.seek(place, length === undefined ? length : track.linesOf(length));
  }

  /**
   * Ends the song when playback gets to a position, once. If that has been passed, it waits for a seek back. Null
   * calls it off.
   *
   * @example
   * sync.stopAt('bar 33');
   */
  stopAt(time: Time | null): void {
    this.playable().transport.stopAt(time === null ? time : parseTime('stopAt(time)', time));
  }

  /**
   * Lines a song up to follow the current one and any that are already queued. Without `settings` it has those of the
   * song before it, with `'auto'` in the place of a grid or an analysis. The promise resolves once it is loaded, which
   * starts when it is next in line.
   *
   * @example
   * sync.queue('next.mp3', { tempo: 'auto' }, { crossfade: '8/4' });
   * @throws TypeError or RangeError for a bad source, setting or option.
   */
  queue(src: Source, settings?: BeatSettings, options: QueueOptions = {}): Promise<void> {
    this.#checkAlive();
    checkKeys('queue()', options, ['crossfade']);
    const crossfade = options.crossfade ? parseTiming('crossfade', options.crossfade) : undefined;
    const { playlist } = this.#stage;
    if (!playlist) return this.init(src ?? '', settings);
    const song = this.#songOf(src ?? '', settings ?? undefined, inheritedFrom(playlist));
    return enqueue(this.#stage, playlist, { ...song, crossfade });
  }

  /**
   * Loops from `from` up to `to`, for `times` passes in all or until `exitLoop()`. If `to` has been passed, it jumps
   * back to `from`.
   *
   * @example
   * sync.loop('bar 17', 'bar 21', { times: 2 });
   * @throws RangeError if the loop starts outside the song or is shorter than 10 ms.
   */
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

  /**
   * What is being heard now.
   *
   * @example
   * const { bar, phase } = sync.now();
   */
  now(): SyncMoment {
    return this.#momentAt(this.#track?.position());
  }

  /**
   * What was being heard at a `performance.now()` time, up to 10 s ago.
   *
   * @example
   * addEventListener('keydown', (event) => console.log(sync.at(event.timeStamp).phase));
   */
  at(timeStamp: number): SyncMoment {
    checkNumber('timeStamp', timeStamp);
    return this.#momentAt(this.#track?.position(timeStamp));
  }

  /**
   * Adds a cue, which ticks at an interval over some part of the song. Returns the function that removes it.
   *
   * @example
   * sync.cue({ at: 'bar 17', interval: '1/16', duration: 'bar', onBeat: () => console.log('roll') });
   * @throws TypeError or RangeError for an option that is misspelt or has a bad value.
   */
  cue(spec: CueSpec): () => void {
    this.#checkAlive();
    checkObject('cue', spec);
    const at = spec.at === undefined ? undefined : parseTime('cue.at', spec.at);
    return this.#stage.add(parseCue('cue', spec, at, [...CUE_KEYS, 'at']));
  }

  /**
   * Calls back each time that playback passes a place, or one of a list of items such as lyrics or notes, in any
   * order. No item is skipped, even after a stall. Returns the function that cancels it.
   *
   * @example
   * sync.schedule([{ at: '0:12.5', text: 'Hello' }], (line) => console.log(line.text));
   * @throws TypeError if an item has no `at`, or one that is not a place in a song.
   */
  schedule<Item extends Timed>(
    items: readonly Item[],
    callback: (item: Item, tick: Tick) => void,
    options?: ScheduleOptions,
  ): () => void;
  schedule(time: Time, callback: (time: Time, tick: Tick) => void, options?: ScheduleOptions): () => void;
  schedule(items: Time | readonly Timed[], callback: (item: never, tick: Tick) => void, options = {}): () => void {
    this.#checkAlive();
    return this.#stage.add(listCue(items, callback, options));
  }

  /**
   * Adds a listener, and returns the function that removes it.
   *
   * @example
   * const stopListening = sync.on('bar', (tick) => console.log(tick.bar));
   * @throws TypeError if there is no such event.
   */
  on<Name extends keyof SyncEvents>(event: Name, listener: (...args: SyncEvents[Name]) => void): () => void {
    const remove = this.#stage.events.on(event, listener);
    if (event !== 'beat' && event !== 'bar') return remove;
    // These two are cues, so that they cost nothing while nobody listens. The emitter has only checked the listener.
    remove();
    const onTick = listener as (tick: Tick) => void;
    return this.#stage.add({
      interval: parseTiming(event, event),
      onBeat: (_sound, _now, _startTime, _settings, tick) => onTick(tick),
    });
  }

  /** The length in ms of a note such as `'1/8'` at a tempo. */
  calcInterval(signature: Timing | string, tempo: number): number {
    return msOf(parseTiming('note', signature), tempo, this.grid?.signature);
  }

  /**
   * Fades the sound out and frees everything, but leaves the page's own element as it is. Safe at any time, and twice.
   */
  dispose(): void {
    this.#life.abort();
    this.#stage.dispose();
  }

  /** @internal Takes up new cues and a new grid, without loading again. The settings must ask for the same loading. */
  retune(settings: BeatSettings): void {
    const setup = this.setUp(this.src, settings, false);
    this.playable().layOut(setup.layout.grid ?? this.grid, setup);
    this.settings = settings;
  }

  /** @internal */
  get details(): Track['details'] {
    return this.#track?.details;
  }

  get #track(): Track | undefined {
    return this.#stage.track;
  }

  #momentAt(position = 0): SyncMoment {
    return { ...momentAt(this.grid, position), ...this.details?.at(position) };
  }

  #checkAlive(): void {
    if (this.#life.signal.aborted) throw new Error('This AudioSync is disposed; make a new one');
  }

  /** A song with the settings that were given, or else with those that are `kept` from the one before. */
  #songOf(src: Song['src'], given: BeatSettings | undefined, kept: BeatSettings): Song {
    const inherits = given === undefined;
    const settings = inherits ? kept : given;
    return { src, settings, inherits, setup: this.setUp(src, settings, inherits) };
  }

  /** @internal Checks a source and its settings, which it may only inherit from the last song. It must change nothing. */
  protected setUp(src: Source | null | undefined, settings: BeatSettings, _inherits: boolean): TrackSetup {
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
}
