// Every use of Howler's private parts is in this file. They are those of 2.2.4, to which the package is pinned;
// test/browser/howl.test.ts fails if one moves.
import { Howl, Howler, type HowlOptions } from 'howler';

interface PrivateSound {
  _id: number;
  _paused: boolean;
  _node: GainNode & { bufferSource?: AudioBufferSourceNode };
  _panner?: AudioNode;
}

interface PrivateHowl {
  _state: string;
  _webAudio: boolean;
  _sounds: PrivateSound[];
  _queue: { action(): void }[];
  _emit(event: string, id?: number | null, message?: unknown): void;
  _inactiveSound(): PrivateSound;
  _refreshBuffer(sound: PrivateSound): void;
  _stopFade(id: number): void;
}

interface PrivateHowler {
  _mobileUnloaded: boolean;
  _muted: boolean;
  _autoResume(): void;
  _autoSuspend(): void;
}

const howler = (): PrivateHowler => Howler as unknown as PrivateHowler;
const inside = (howl: Howl): PrivateHowl => howl as unknown as PrivateHowl;

/** Howler's AudioContext, which is made on first use. */
export function sharedContext(): AudioContext {
  // Otherwise the first Howl closes and replaces any context that does not run at 44.1 kHz.
  howler()._mobileUnloaded = true;
  if (typeof AudioContext !== 'undefined') Howler.volume();
  if (!Howler.ctx) throw new Error('There is no Web Audio here; use a browser');
  return Howler.ctx;
}

/** Resumes the context, and calls off Howler's 30 s countdown to suspending it. Call it inside a gesture if you can. */
export function wakeContext(context: AudioContext): void {
  if (context.state === 'closed') return;
  howler()._autoResume();
  // Howler knows only of suspensions that it made itself. A failure here shows as `blocked` or `interrupted`.
  if (context.state !== 'running') context.resume().catch(() => {});
}

/** The decoded audio of a Howl that has loaded. */
export function bufferIn(howl: Howl): AudioBuffer {
  const [sound] = inside(howl)._sounds;
  inside(howl)._refreshBuffer(sound);
  const { buffer } = sound._node.bufferSource as AudioBufferSourceNode;
  // Howler.stop() would throw on a source that was never started.
  sound._node.bufferSource = undefined;
  return buffer as AudioBuffer;
}

/** A Howl with one voice and no audio of its own. Howler applies volume, fades and panning to what is fed to `input`. */
export class HowlVoice {
  readonly howl: Howl;
  readonly id: number;
  readonly input: GainNode;
  readonly #sound: PrivateSound;
  readonly #gain: GainNode;

  constructor(options: Partial<HowlOptions>, output: AudioNode) {
    // The source is never loaded. It must match no real one, or Howler would keep that one's buffer cached.
    this.howl = new Howl({ ...options, src: ['beatlock:voice'], html5: false, autoplay: false, preload: false });
    inside(this.howl)._state = 'loading';
    this.#sound = inside(this.howl)._inactiveSound();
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

  /** Points volume, mute and fades at an element that sounds by itself. */
  control(element: HTMLMediaElement): void {
    // As an unlocked HTML5 voice: Howler would reload a locked one at the first gesture.
    const remote = {
      _unlocked: true,
      set volume(value: number) {
        element.volume = value;
      },
      set muted(value: boolean) {
        element.muted = value;
      },
    };
    inside(this.howl)._webAudio = false;
    this.#sound._node = remote as unknown as GainNode;
    if (howler()._muted) element.muted = true;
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

  /** Howler suspends the page's context 30 s after the last voice that it knows to be playing. */
  set playing(playing: boolean) {
    if (this.#sound._paused !== playing) return;
    this.#sound._paused = !playing;
    if (playing) return;
    inside(this.howl)._stopFade(this.id);
    howler()._autoSuspend();
  }

  dispose(): void {
    this.playing = false;
    inside(this.howl)._stopFade(this.id);
    // Unloading an HTML5 voice would put the remote into Howler's pool of elements.
    inside(this.howl)._webAudio = true;
    Howl.prototype.unload.call(this.howl);
    this.input.disconnect();
    this.#gain.disconnect();
  }
}
