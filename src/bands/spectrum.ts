import { checkChannels, checkSampleRate } from '../analysis/options.js';
import type { Samples } from '../analysis/types.js';
import { checkSource, type LiveSource } from '../capture/listen-source.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import { configuration } from '../configure/configure.js';
import { Emitter } from '../events/emitter.js';
import { isDecoded, isElement } from '../loading/source.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { type Band, createBand } from './band.js';
import { type BandOptions, checkBand } from './band-options.js';
import { Frame } from './frame.js';
import { FULL_LEVEL, LARGEST_SIZE, NOTE_COUNT } from './notes.js';
import { SourceTap, type SourceTapOptions } from './tap.js';

/** Options of `Spectrum`. */
export interface SpectrumOptions {
  /**
   * How many of the latest samples the levels are measured over, a power of two from 256 to 32768. More tells close
   * notes apart, but responds more slowly. Default 2048.
   */
  size?: number;
  /** Keeps an element or a URL from the speakers while it is listened to. Default false. */
  mute?: boolean;
  /** The first value of `Spectrum.smoothing`. Default 0. */
  smoothing?: number;
  /** Real ms by which the notes are made later, from -1000 to 2000. Earlier works as far as the output latency. */
  offset?: number;
}

/** What a spectrum can listen to. Decoded audio is not played, but read at the position that `update` is given. */
export type SpectrumSource = LiveSource | AudioSync | AudioBuffer | Samples;

const isSync = (source: unknown): source is AudioSync => typeof (source as AudioSync | null)?.playAt === 'function';

const isAudio = (source: unknown): source is AudioBuffer | Samples => isDecoded(source) || 'channels' in Object(source);

/** A sync leaves the page's own element to sound by itself, so its output is silent then. */
const soundOf = (sync: AudioSync): HTMLMediaElement | AudioNode => (isElement(sync.src) ? sync.src : sync.output);

/**
 * The level of every MIDI note in a sound, as it is heard, and the bands that measure them.
 *
 * @example
 * const spectrum = new Spectrum();
 * await spectrum.listen(sync);
 * const bass = spectrum.band({ template: '3', from: 24, to: 47 });
 * requestAnimationFrame(function draw() {
 *   spectrum.update();
 *   bass();
 *   element.style.opacity = String(bass.values[0]);
 *   requestAnimationFrame(draw);
 * });
 */
export class Spectrum {
  readonly #events = new Emitter<{ error: [error: Error] }>(['error']);
  readonly #frame = new Frame();
  readonly #options: SourceTapOptions;
  #smoothing = 0;
  #tap: SourceTap | undefined;
  /** Gives the levels at the time of an update, for a source that is read and not heard. */
  #recording: { read?(time: number): Float32Array } | undefined;
  #cancels: (() => void)[] = [];
  #disposed = false;

  constructor(options: SpectrumOptions = {}) {
    if (isSync(options) || isElement(options) || (options as AudioNode | null)?.numberOfOutputs !== undefined) {
      throw new TypeError('new Spectrum() takes options; pass the source to spectrum.listen()');
    }
    checkKeys('Spectrum', options, ['size', 'mute', 'smoothing', 'offset']);
    const { size = 2048, mute = false, smoothing = 0, offset = 0 } = options as SpectrumOptions;
    if (!Number.isInteger(Math.log2(checkNumber('size', size, 256, LARGEST_SIZE)))) {
      throw invalid('size', 'a power of two', size);
    }
    checkOptional('mute', mute, 'boolean');
    this.#options = { size, mute, offset: checkNumber('offset', offset, -1000, 2000) };
    this.smoothing = smoothing;
  }

  /** For each MIDI note up to 159, its level from 0 to 127, which is -90 dB to a full-scale tone. Changed in place. */
  get notes(): Float32Array {
    return this.#frame.notes;
  }

  /** The share of each note's level that is kept over a 60th of a second, from 0 to 1. */
  get smoothing(): number {
    return this.#smoothing;
  }

  set smoothing(share: number) {
    this.#smoothing = checkNumber('smoothing', share, 0, 1);
  }

  /**
   * Listens to a source in place of the last: a sync, or any source of `listen()` from `beatlock/live`. An audio node
   * is never connected to the speakers. To share a live listener's microphone, pass its `node`.
   *
   * An `AudioBuffer` or `{ channels, sampleRate }` is not played, but read at the position that `update` is given.
   * Under a manual clock, a sync's `buffer` is read at the sync's position.
   *
   * @returns Resolves once the source is heard, or once another `listen()`, `stop()` or `dispose()` has overtaken it.
   * @throws Rejects with the cause if the source cannot be heard.
   */
  async listen(source: SpectrumSource): Promise<void> {
    if (this.#disposed) throw new Error('This Spectrum is disposed; make a new one');
    if (isAudio(source)) {
      if ('channels' in source) checkChannels(source.channels);
      checkSampleRate(source.sampleRate);
      return this.#readFrom((time) => [source, time]);
    }
    if (isSync(source) && configuration.clock) return this.#readFrom(() => [source.buffer, source.now().position]);
    const sound = isSync(source) ? soundOf(source) : source;
    const known = checkSource(sound);
    this.stop();
    const tap = new SourceTap(this.#options, this.#events.report);
    this.#tap = tap;
    if (isSync(source)) {
      // A new song may sound somewhere else. And `output.disconnect()`, to add effects, drops the tap as well.
      const check = (): unknown =>
        soundOf(source) === sound ? tap.reconnect() : this.listen(source).catch(this.#events.report);
      this.#cancels = [source.on('ready', check), source.on('play', check)];
    }
    await tap.open(known);
  }

  /**
   * Reads the notes, once for each frame and before any band. `time` is in ms, by default `performance.now()`.
   * For decoded audio it is the position to read.
   * `notes` takes the place of the source: pass what the `notes` of another spectrum held.
   */
  update(time?: number | null, notes?: ArrayLike<number> | null): void {
    const frame = this.#frame;
    const now =
      time ?? (configuration.clock ? configuration.clock.output.context.currentTime * 1000 : performance.now());
    if (!Number.isFinite(now)) throw invalid('time', 'milliseconds, or null for the present', time);
    if (notes !== undefined && notes !== null) {
      this.#take(notes);
      frame.moveTo(now);
      return;
    }
    frame.moveTo(now);
    // With no source, the notes that were last fed in stay, so that bands keep moving between two messages.
    const levels = this.#tap?.read(frame) ?? this.#recording?.read?.(now);
    if (!levels) return;
    const kept = this.#smoothing && this.#smoothing ** frame.span;
    for (let note = 0; note < NOTE_COUNT; note++)
      frame.notes[note] = levels[note] + (frame.notes[note] - levels[note]) * kept;
  }

  /**
   * Makes a band. The spectrum keeps no hold of it, so there is nothing to dispose of.
   *
   * @throws A `TypeError` or `RangeError` that names a bad option.
   */
  band(options: BandOptions = {}): Band {
    return createBand(this.#frame, checkBand(options));
  }

  /** Adds a listener for a source that fails after `listen()` has resolved, and returns the function that removes it. */
  on(event: 'error', listener: (error: Error) => void): () => void {
    return this.#events.on(event, listener);
  }

  /** Lets go of the source, and sets the notes to 0. An element plays on. */
  stop(): void {
    for (const cancel of this.#cancels.splice(0)) cancel();
    this.#tap?.close();
    this.#tap = this.#recording = undefined;
    this.notes.fill(0);
  }

  /** Stops for good. Safe at any time, and twice. */
  dispose(): void {
    this.#disposed = true;
    this.stop();
    this.#events.clear();
  }

  async #readFrom(place: (time: number) => [audio: AudioBuffer | Samples | null, position: number]): Promise<void> {
    this.stop();
    const source: { read?(time: number): Float32Array } = {};
    this.#recording = source;
    const recording = new (await import('./recording.js')).Recording(this.#options.size);
    source.read = (time) => {
      const [audio, position] = place(time);
      return recording.read(audio, position - this.#options.offset);
    };
  }

  #take(notes: ArrayLike<number>): void {
    if (typeof notes !== 'object' || !(notes.length <= NOTE_COUNT)) {
      throw invalid('notes', `a list of up to ${NOTE_COUNT} levels, such as Array.from(spectrum.notes)`, notes);
    }
    for (let note = 0; note < notes.length; note++) {
      if (!Number.isFinite(notes[note])) throw invalid(`notes[${note}]`, 'a level from 0 to 127', notes[note]);
    }
    for (let note = 0; note < NOTE_COUNT; note++) {
      this.notes[note] = note < notes.length ? Math.max(0, Math.min(FULL_LEVEL, notes[note])) : 0;
    }
  }
}
