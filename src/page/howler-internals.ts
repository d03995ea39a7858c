// biome-ignore-all assist/source/organizeImports: the page's globals are noted before Howler is run.
// Howler is imported here alone, and every use of its private parts is here or in howler-levels.ts. They are those of
// 2.2.4, to which the package is pinned; test/browser/howl.test.ts fails if one moves.
import { globalsBefore } from './globals-before.js';
import { Howl, Howler, type HowlOptions } from 'howler';

// A page that has its own Howler, from a script tag, gets it back.
for (const [name, value] of Object.entries(globalsBefore)) Reflect.set(globalThis, name, value);

interface PrivateSound {
  _id: number;
  _paused: boolean;
  _volume: number;
  _muted: boolean;
  _node: GainNode;
  _panner?: AudioNode;
}

interface PrivateHowl {
  _state: string;
  _webAudio: boolean;
  _queue: { action(): void }[];
  _emit(event: string, id?: number | null, message?: unknown): void;
  _inactiveSound(): PrivateSound;
  _stopFade(id: number): void;
  _sounds: PrivateSound[];
  _src: string | string[];
  _xhr: { method: string; headers: object | null };
}

interface PrivateHowler {
  _mobileUnloaded: boolean;
  _muted: boolean;
  _volume: number;
  _autoResume(): void;
  _autoSuspend(): void;
}

export const howler = Howler as unknown as PrivateHowler;
export const inside = (howl: Howl): PrivateHowl => howl as unknown as PrivateHowl;

/** Howler's context and master gain, which are made on first use. */
export function howlerOutput(): GainNode {
  // Otherwise the first Howl closes and replaces any context that does not run at 44.1 kHz.
  howler._mobileUnloaded = true;
  // Reading the volume is the public way to have Howler make its context.
  if (typeof AudioContext !== 'undefined') Howler.volume();
  if (!Howler.ctx) throw new Error('There is no Web Audio here; use a browser');
  return Howler.masterGain;
}

export const isHowlerContext = (context: BaseAudioContext): boolean => context === Howler.ctx;

/** Undoes a suspension that Howler has made, and calls off its 30 s countdown to the next. */
export function cancelAutoSuspend(): void {
  if (Howler.ctx?.state !== 'closed') howler._autoResume();
}

/** Keeps Howler from starting that countdown, or lets it again. The page's `Howler.autoSuspend` setting is not touched. */
export function allowAutoSuspend(allowed: boolean): void {
  if (allowed) Reflect.deleteProperty(howler, '_autoSuspend');
  else howler._autoSuspend = () => {};
  howler._autoSuspend();
}

/**
 * Runs `call` with Howler set up for a voice that plays into `output`. No code of the page's runs before all is put back.
 * Howler's methods for panning look it up by its global name, and all its methods take their context from it.
 */
function withHowlerFor<T>(output: AudioNode, call: () => T): T {
  const pagesHowler: unknown = Reflect.get(globalThis, 'Howler');
  const { ctx, masterGain, autoUnlock, usingWebAudio } = Howler;
  const isOtherContext = output.context !== ctx;
  Reflect.set(globalThis, 'Howler', Howler);
  if (isOtherContext)
    Object.assign(Howler, { ctx: output.context, masterGain: output, autoUnlock: false, usingWebAudio: true });
  try {
    return call();
  } finally {
    Reflect.set(globalThis, 'Howler', pagesHowler);
    if (isOtherContext) Object.assign(Howler, { ctx, masterGain, autoUnlock, usingWebAudio });
  }
}

/** A volume from 0 to 1, and whether it is muted. */
export interface Level {
  volume: number;
  muted: boolean;
}

/** The time constant (s) of a change of level. */
const GLIDE = 0.003;

/** A Howl with one voice and no audio of its own. Howler applies volume, fades and panning to what is fed to `input`. */
export class HowlVoice {
  readonly howl: Howl;
  readonly id: number;
  readonly input: GainNode;
  readonly #sound: PrivateSound;
  readonly #gain: GainNode;
  /** Applies the sync's level, on top of the Howl's. */
  readonly #trim: GainNode;
  readonly #unload: () => void;
  /** The sync's level. */
  level: Level = { volume: 1, muted: false };
  /** For `sendLevels`: the share of that level that a crossfade leaves. */
  faded = 1;
  /** Set by `sendLevels`. */
  onLevel: (() => void) | undefined;

  constructor(options: Partial<HowlOptions>, output: AudioNode) {
    // The source is never loaded. It must match no real one, or Howler would keep that one's buffer cached.
    const all = { ...options, src: ['beatlock:voice'], html5: false, autoplay: false, preload: false };
    const howl = withHowlerFor(output, () => new Howl(all));
    for (const [name, method] of Object.entries(Howl.prototype)) {
      Reflect.set(howl, name, (...args: unknown[]) => withHowlerFor(output, () => method.apply(howl, args)));
    }
    this.#unload = howl.unload;
    inside(howl)._state = 'loading';
    this.howl = howl;
    this.#sound = inside(howl)._inactiveSound();
    this.id = this.#sound._id;
    this.#gain = this.#sound._node;
    this.#gain.disconnect();
    this.#trim = output.context.createGain();
    this.#gain.connect(this.#trim).connect(output);
    // Howler also silences a voice made while the page is muted, and never undoes that.
    this.#gain.gain.setValueAtTime(options.mute ? 0 : (options.volume ?? 1), output.context.currentTime);
    this.input = output.context.createGain();
    this.route();
  }

  /** Feeds `input` through the panner, which Howler adds when it is first needed. */
  route(): void {
    this.input.disconnect();
    this.input.connect(this.#sound._panner ?? this.#gain);
  }

  /** Sets the sync's level. While there is sound it takes a few ms, so as not to click. */
  setLevel(level: Level): void {
    const { gain, context } = this.#trim;
    const value = level.muted ? 0 : level.volume;
    this.level = level;
    if (this.#sound._paused) gain.setValueAtTime(value, context.currentTime);
    else gain.setTargetAtTime(value, context.currentTime, GLIDE);
    this.onLevel?.();
  }

  /** Raises `load` and runs the calls that Howler has put off until then. */
  loaded(): void {
    const howl = inside(this.howl);
    const waiting = howl._queue.splice(0);
    howl._state = 'loaded';
    howl._emit('load');
    for (const task of waiting) task.action();
    this.route();
  }

  failed(error: Error): void {
    inside(this.howl)._state = 'unloaded';
    inside(this.howl)._emit('loaderror', null, error.message);
  }

  emit(event: string, message?: string): void {
    inside(this.howl)._emit(event, this.id, message);
  }

  /** Tells Howler whether the sound is playing. As with any Howl, a pause ends a fade. */
  set playing(playing: boolean) {
    const wasPlaying = !this.#sound._paused;
    if (playing === wasPlaying) return;
    this.#sound._paused = !playing;
    if (!playing) inside(this.howl)._stopFade(this.id);
  }

  /** Takes the Howl off Howler's list. Its nodes stay connected until `disconnect`, for a sound that is fading out. */
  dispose(): void {
    this.playing = false;
    inside(this.howl)._stopFade(this.id);
    // Unloading an HTML5 voice would put the stand-in into Howler's pool of elements.
    inside(this.howl)._webAudio = true;
    this.#unload();
  }

  disconnect(): void {
    this.input.disconnect();
    this.#trim.disconnect();
  }
}
