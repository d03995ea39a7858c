// biome-ignore-all assist/source/organizeImports: the page's globals are noted before Howler is run.
// Howler is imported here alone, and every use of its private parts is in this file. They are those of 2.2.4, to which
// the package is pinned; test/browser/howl.test.ts fails if one moves.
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
}

interface PrivateHowler {
  _mobileUnloaded: boolean;
  _muted: boolean;
  _volume: number;
  _autoResume(): void;
  _autoSuspend(): void;
}

const howler = Howler as unknown as PrivateHowler;
const inside = (howl: Howl): PrivateHowl => howl as unknown as PrivateHowl;

/** Howler's context and master gain, which are made on first use. */
export function howlerOutput(): GainNode {
  // Otherwise the first Howl closes and replaces any context that does not run at 44.1 kHz.
  howler._mobileUnloaded = true;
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

/** Howler's methods for panning. Unlike its others, they look it up by its global name each time that they run. */
const SPATIAL_METHODS = ['stereo', 'pos', 'orientation', 'pannerAttr'] as const;

/** Runs `call` with the global name meaning our Howler. No code of the page's runs before its own is back. */
function withOurHowler<T>(call: () => T): T {
  const pages: unknown = Reflect.get(globalThis, 'Howler');
  Reflect.set(globalThis, 'Howler', Howler);
  try {
    return call();
  } finally {
    Reflect.set(globalThis, 'Howler', pages);
  }
}

/** A volume from 0 to 1, and whether it is muted. */
export interface Level {
  volume: number;
  muted: boolean;
}

/** Is told the level of all Howls together, and what has just been set on this Howl, if anything. */
export type LevelListener = (master: Level, own: Partial<Level>) => void;

/** A Howl with one voice and no audio of its own. Howler applies volume, fades and panning to what is fed to `input`. */
export class HowlVoice {
  readonly howl: Howl;
  readonly id: number;
  readonly input: GainNode;
  readonly #sound: PrivateSound;
  readonly #gain: GainNode;

  constructor(options: Partial<HowlOptions>, output: AudioNode) {
    // The source is never loaded. It must match no real one, or Howler would keep that one's buffer cached.
    const howl = new Howl({ ...options, src: ['beatlock:voice'], html5: false, autoplay: false, preload: false });
    for (const name of SPATIAL_METHODS) {
      const method = howl[name];
      howl[name] = (...args: unknown[]) => withOurHowler(() => Reflect.apply(method, howl, args));
    }
    inside(howl)._state = 'loading';
    this.howl = howl;
    this.#sound = inside(howl)._inactiveSound();
    this.id = this.#sound._id;
    this.#gain = this.#sound._node;
    this.#gain.disconnect();
    this.#gain.connect(output);
    // Howler also silences a voice made while the page is muted, and never undoes that.
    this.#gain.gain.setValueAtTime(options.mute ? 0 : (options.volume ?? 1), output.context.currentTime);
    this.input = new GainNode(output.context);
    this.route();
  }

  /** Feeds `input` through the panner, which Howler adds when it is first needed. */
  route(): void {
    this.input.disconnect();
    this.input.connect(this.#sound._panner ?? this.#gain);
  }

  /** For a player that sounds by itself: sends volume, mute and fades to `listener` in the place of a gain node. */
  sendLevels(listener: LevelListener): void {
    const { howl } = this;
    const sound = this.#sound;
    const tell = (own: Partial<Level> = {}): void => listener({ volume: howler._volume, muted: howler._muted }, own);
    // Howler takes this for an audio element, and writes to it when the level of all Howls changes. It would reload one
    // that was not unlocked at the first gesture.
    const standIn = { _unlocked: true };
    for (const name of ['volume', 'muted']) Object.defineProperty(standIn, name, { set: () => tell() });
    inside(howl)._webAudio = false;
    sound._node = standIn as unknown as GainNode;
    // A call that sets something returns the Howl, and one that reads does not.
    const { volume, mute } = howl;
    howl.volume = (...args: unknown[]) => {
      const result = Reflect.apply(volume, howl, args);
      if (result === howl) tell({ volume: sound._volume });
      return result;
    };
    howl.mute = (...args: unknown[]) => {
      const result = Reflect.apply(mute, howl, args);
      if (result === howl) tell({ muted: sound._muted });
      return result;
    };
    tell();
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

  /** As with any Howl, a pause ends a fade. */
  set playing(playing: boolean) {
    if (this.#sound._paused !== playing) return;
    this.#sound._paused = !playing;
    if (!playing) inside(this.howl)._stopFade(this.id);
  }

  /** Takes the Howl off Howler's list. Its nodes stay connected until `disconnect`, for a sound that is fading out. */
  dispose(): void {
    this.playing = false;
    inside(this.howl)._stopFade(this.id);
    // Unloading an HTML5 voice would put the stand-in into Howler's pool of elements.
    inside(this.howl)._webAudio = true;
    Howl.prototype.unload.call(this.howl);
  }

  disconnect(): void {
    this.input.disconnect();
    this.#gain.disconnect();
  }
}
