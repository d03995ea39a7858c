import { invalid } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber, checkOptional } from '../../check/values.js';
import { toggle } from '../../loading/signals.js';
import { isDecoded } from '../../loading/source.js';
import { HowlVoice } from '../../page/howler-internals.js';
import { declare, keepRunning, playbackContext, speakers, wake } from '../../page/page-audio.js';
import type { AudioSync } from '../../sync/audio-sync.js';
import { checkSync } from '../../sync/check-sync.js';
import { parseLines } from '../lines.js';
import { Bank, type Clip } from './bank.js';
import { Bus } from './bus.js';
import { ClipVoice } from './clip-voice.js';
import { clickOf, countIn, startMetronome } from './metronome.js';
import { quantize } from './quantize.js';
import type { MetronomeOptions, PlayOptions, SoundBank, SoundsOptions, Voice, VoiceOptions } from './types.js';
import { keepWithin } from './voice-limit.js';
import { checkVoiceOptions, VOICE_KEYS } from './voice-options.js';

/** The pitches (Hz) of the built-in click, and of its accent. */
const CLICK = 1175;
const ACCENT = 1760;
/** The most voices that may be sounding or waiting. One more cancels the oldest. */
const MAX_PENDING = 1024;
/** How long (ms) a sound that is wanted at once waits for the context to start. */
const WAKE_PATIENCE = 1000;

function checkRoom(room: number | AudioBuffer, { sampleRate }: AudioContext): number | AudioBuffer {
  if (!isDecoded(room)) return checkNumber('reverb', room, 10, 20_000);
  if (room.sampleRate === sampleRate && [1, 2, 4].includes(room.numberOfChannels)) return room;
  throw invalid('reverb', `ms, or an AudioBuffer of 1, 2 or 4 channels at the context's ${sampleRate} Hz`, room);
}

/**
 * Sound effects, played at once or in time with a song.
 *
 * @example
 * const sounds = new Sounds(sync, { clap: 'clap.mp3' });
 * await sounds.ready;
 * sounds.play('clap', { at: 'beat' });
 */
export class Sounds {
  /** Resolves once every sound is loaded. Rejects with the cause if one cannot be; the others still play. */
  readonly ready: Promise<void>;
  readonly #sync: AudioSync | null;
  readonly #context: AudioContext;
  readonly #bank: Bank;
  readonly #bus: Bus;
  readonly #limit: number;
  /** Stands for these sounds among Howler's, so that `Howler.stop()` reaches them. */
  readonly #presence: HowlVoice;
  readonly #life = new AbortController();
  readonly #voices = new Set<ClipVoice>();
  readonly #setSounding = toggle((signal) => keepRunning(this.#context, signal));
  /** On from the first sound until disposal, since an iPhone takes a moment over each change of its audio session. */
  readonly #setPlaying = toggle((signal) => declare('playing', signal));
  #stopMetronome: (() => void) | undefined;
  #volume = 1;

  /** With a null `sync`, sounds can only be played at once. */
  constructor(sync: AudioSync | null, sounds: SoundBank = {}, options: SoundsOptions = {}) {
    if (sync !== null) checkSync(sync);
    checkKeys('Sounds', options, ['voices', 'volume', 'reverb', 'limiter']);
    const { voices = 32, volume = 1, reverb = 1500, limiter = true } = options;
    checkOptional('limiter', limiter, 'boolean');
    this.#sync = sync;
    this.#limit = Math.floor(checkNumber('voices', voices, 1, 256));
    this.#bank = new Bank(sounds);
    this.#context = playbackContext();
    this.#bus = new Bus(this.#context, checkRoom(reverb, this.#context), limiter);
    this.volume = volume;
    this.#bus.output.connect(speakers());
    this.#presence = new HowlVoice({}, speakers());
    this.#presence.howl.stop = () => {
      this.stop();
      return this.#presence.howl;
    };
    this.ready = this.#bank.load(this.#context, this.#life.signal);
    // A sound that failed throws the same error when it is played, so nobody has to wait for `ready`.
    this.ready.catch(() => {});
  }

  /** The gain of all these sounds, from 0 to 16. */
  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    this.#volume = checkNumber('volume', volume, 0, 16);
    this.#bus.input.gain.value = volume;
  }

  /** The last node of these sounds' path, connected to Howler's master gain. */
  get output(): GainNode {
    return this.#bus.output;
  }

  /**
   * Plays a sound or a sprite. One that is scheduled is cancelled if the song is paused, stopped or sent elsewhere. One that
   * the browser does not let start within a second is dropped.
   *
   * @throws Error if there is no such sound, or if it is still loading or has failed to load.
   */
  play(name: string, options: PlayOptions = {}): Voice {
    this.#checkAlive();
    checkVoiceOptions('play()', options, [...VOICE_KEYS, 'at']);
    const { at, ...shape } = options;
    const clip = this.#bank.get(name);
    if (at === undefined) return this.#startNow(clip, shape);
    if (typeof at === 'object' && at) {
      if (!at.signal) throw invalid('at', 'the tick that onSchedule was given', at);
      const voice = this.#start(clip, shape, checkNumber('at.audioTime', at.audioTime, 0));
      if (at.signal.aborted) voice.dispose();
      at.signal.addEventListener('abort', () => voice.cancel());
      return voice;
    }
    const [sync, ruler] = [this.#song(), parseLines('at', at)];
    const voice = this.#make(clip, shape);
    quantize(sync, ruler, voice, () => this.#keepLimit());
    return voice;
  }

  /** Clicks on each beat of the signature, in place of any earlier metronome. Returns the function that stops it. */
  metronome(options: MetronomeOptions = {}): () => void {
    this.#checkAlive();
    checkKeys('metronome()', options, ['countIn', 'countInOnly', 'volume', 'sound', 'accent']);
    const { countIn: bars = 0, countInOnly, volume = 0.5, sound, accent = sound } = options;
    checkOptional('countInOnly', countInOnly, 'boolean');
    checkNumber('countIn', bars, countInOnly ? 1 : 0, 16);
    checkNumber('volume', volume, 0, 16);
    const sync = this.#song();
    const clipOf = (name: string | undefined, hertz: number): Clip =>
      name === undefined ? clickOf(this.#context, hertz) : this.#bank.get(name);
    const [plain, strong] = [clipOf(sound, CLICK), clipOf(accent, ACCENT)];
    const { notBefore, until } = bars ? countIn(sync, bars) : { notBefore: 0, until: Infinity };
    const click = (first: boolean, time: number): Voice => this.#start(first ? strong : plain, { volume }, time);
    this.#stopMetronome?.();
    this.#stopMetronome = startMetronome(sync, click, { notBefore, until: countInOnly ? until : Infinity });
    return this.#stopMetronome;
  }

  /** Stops every voice, and the metronome. */
  stop(): void {
    this.#stopMetronome?.();
    for (const voice of this.#voices) voice.stop();
  }

  /** Stops and frees everything. Safe at any time, and twice. */
  dispose(): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort(new DOMException('The sounds were disposed before they were ready', 'AbortError'));
    this.#stopMetronome?.();
    for (const voice of this.#voices) voice.dispose();
    this.#setSounding(false);
    this.#setPlaying(false);
    this.#presence.dispose();
    this.#presence.disconnect();
    this.#bus.dispose();
  }

  #checkAlive(): void {
    if (this.#life.signal.aborted) throw new Error('These Sounds are disposed; make new ones');
  }

  #song(): AudioSync {
    if (!this.#sync) throw new Error('These Sounds have no song to keep time with; pass an AudioSync to new Sounds()');
    checkSync(this.#sync);
    return this.#sync;
  }

  #make(clip: Clip, options: VoiceOptions): ClipVoice {
    const voice = new ClipVoice(clip, options, this.#bus, () => {
      this.#voices.delete(voice);
      this.#setSounding(this.#voices.size > 0);
    });
    voice.done.then(() => this.#keepLimit());
    this.#voices.add(voice);
    if (this.#voices.size > MAX_PENDING) this.#voices.values().next().value?.dispose();
    this.#setPlaying(true);
    this.#setSounding(true);
    wake(this.#context);
    return voice;
  }

  #start(clip: Clip, options: VoiceOptions, audioTime: number): ClipVoice {
    const voice = this.#make(clip, options);
    voice.startAt(Math.max(audioTime, this.#context.currentTime));
    this.#keepLimit();
    return voice;
  }

  #startNow(clip: Clip, options: VoiceOptions): ClipVoice {
    const context = this.#context;
    const voice = this.#start(clip, options, context.currentTime);
    // On a page that may not sound yet, effects would otherwise pile up and all come at the first click.
    if (context.state !== 'running' && voice.end < Infinity) {
      setTimeout(() => {
        if (context.state !== 'running') voice.dispose();
      }, WAKE_PATIENCE);
    }
    return voice;
  }

  #keepLimit(): void {
    keepWithin(this.#limit, this.#voices);
  }
}
