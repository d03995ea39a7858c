import type { Howl } from 'howler';
import type { Level } from '../page/howler-internals.js';
import { contentsOf } from '../page/howler-levels.js';
import { whenAborted } from '../source/signals.js';
import type { ExternalPlayer } from '../source/source.js';

/** A drop in position is the wrap of a loop if playing on would have come this near (ms) to the end. */
const WRAP_SLACK = 1000;

/** By shape and not `instanceof`, since the page may have its own copy of Howler. */
export const isHowl = (value: unknown): value is Howl =>
  typeof (value as Howl).stereo === 'function' || '_sounds' in (value as Howl);

/** Resolves once a Howl knows its length, and rejects if it cannot load. One that is told to wait is followed as it is. */
export function howlLoaded(howl: Howl, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    if (howl.state() !== 'loading') return resolve();
    const [onLoad, onError] = [
      (): void => resolve(),
      (_id: number, cause: unknown): void => reject(new Error(`The Howl could not load: ${cause}; check its src`)),
    ];
    howl.once('load', onLoad).once('loaderror', onError);
    whenAborted(signal, () => howl.off('load', onLoad).off('loaderror', onError));
  });
}

/** The page's own Howl as a player. Of its sounds, the one that was started last is followed. */
export function howlPlayer(howl: Howl, signal: AbortSignal): ExternalPlayer & { level: Level } {
  const sounds = () => contentsOf(howl).sounds;
  let chosen: number | undefined;
  /** Howler counts each pass of a loop from a timer, which is late. This is the ms that it has lost in that way. */
  let lost = 0;
  let last: { audioTime: number; position: number } | undefined;

  function id(): number | undefined {
    const ids = sounds().map((sound) => sound.id);
    if (chosen === undefined || !ids.includes(chosen)) chosen = ids.find((each) => howl.playing(each));
    return chosen;
  }
  const restarted = (): void => {
    [lost, last] = [0, undefined];
  };
  const started = (sound: number): void => {
    chosen = sound;
  };
  howl.on('play', started);
  whenAborted(signal, () => howl.off('play', started));
  const playing = (): boolean => id() !== undefined && howl.playing(id());
  const duration = (): number => howl.duration() * 1000;
  const rate = (): number => (id() === undefined ? howl.rate() : howl.rate(id() as number)) as number;
  /** Calls a method of the Howl for the sound that is followed. Howler tells its arguments apart by their number. */
  const call = (method: 'seek' | 'rate' | 'pause' | 'play', ...args: number[]): unknown =>
    Reflect.apply(howl[method], howl, id() === undefined ? args : [...args, id()]);

  function position(): number {
    const seconds = howl.state() === 'loaded' ? call('seek') : 0;
    const said = typeof seconds === 'number' ? seconds * 1000 : (last?.position ?? 0);
    const context = sounds().find((sound) => sound.id === id())?.context;
    if (!context || !playing() || !howl.loop(id() as number)) {
      restarted();
      return said;
    }
    const audioTime = context.currentTime;
    const expected = last ? last.position + (audioTime - last.audioTime) * 1000 * rate() : said;
    const slip = (((expected - said) % duration()) + duration()) % duration();
    lost = slip < Math.min(WRAP_SLACK, duration() / 2) && Math.abs(slip - lost) < 250 ? slip : 0;
    last = { audioTime, position: (said + lost) % duration() };
    return last.position;
  }

  return {
    position,
    playing,
    rate,
    duration,
    play() {
      // A sound that has ended can no longer be played by its id.
      chosen = (call('play') as number | null) ?? howl.play();
    },
    pause: () => call('pause'),
    seek(ms) {
      restarted();
      call('seek', ms / 1000);
    },
    setRate: (value) => call('rate', value),
    level: {
      get volume() {
        return howl.volume();
      },
      set volume(volume) {
        if (volume !== howl.volume()) howl.volume(volume);
      },
      get muted() {
        return howl.mute();
      },
      set muted(muted) {
        if (muted !== howl.mute()) howl.mute(muted);
      },
    },
  };
}
