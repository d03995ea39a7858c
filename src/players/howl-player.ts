import type { Howl } from 'howler';
import { firstThatLoads, LOAD_PATIENCE } from '../loading/attempts.js';
import { withDeadline } from '../loading/deadline.js';
import { whenAborted } from '../loading/signals.js';
import { metadataOf } from '../media/metadata.js';
import type { Level } from '../page/howler-internals.js';
import { contentsOf } from '../page/howler-levels.js';
import type { FullPlayer } from './player-remote.js';

/** Howler's timer may end a sound this much (ms) early. */
const END_SLACK = 100;

/** A Howl that has not loaded after this long (ms) may have failed before we could listen. */
const PROBE_AFTER = 1000;

/** By shape and not `instanceof`, since the page may have its own copy of Howler. */
export const isHowl = (value: unknown): value is Howl =>
  typeof (value as Howl).stereo === 'function' || '_sounds' in (value as Howl);

/** Rejects with the cause if none of a Howl's files is audio that can be had. It reads only their headers. */
async function probe(howl: Howl, signal: AbortSignal): Promise<void> {
  const { files, hasHeaders } = contentsOf(howl);
  if (hasHeaders) return;
  await firstThatLoads(files, signal, async (src) => {
    const element = Object.assign(new Audio(), { preload: 'metadata', src });
    await metadataOf(element, signal).finally(() => {
      element.removeAttribute('src');
      element.load();
    });
  });
}

/**
 * Resolves to true once a Howl knows its length, and rejects if it cannot load. One that is told to wait is followed as
 * it is. One that has failed already still says that it is loading, so its files are tried as well. If that tells
 * nothing either, this resolves to false in the end.
 */
export function howlLoaded(howl: Howl, signal: AbortSignal): Promise<boolean> {
  const wait = (until: AbortSignal): Promise<boolean> =>
    new Promise((resolve, reject) => {
      if (howl.state() !== 'loading') return resolve(true);
      const onLoad = (): void => resolve(true);
      const onError = (_id: number, cause: unknown): void =>
        reject(new Error(`The Howl could not load: ${cause}; check its src`));
      howl.once('load', onLoad).once('loaderror', onError);
      const timer = setTimeout(() => probe(howl, until).catch((error) => until.aborted || reject(error)), PROBE_AFTER);
      whenAborted(until, () => {
        clearTimeout(timer);
        howl.off('load', onLoad).off('loaderror', onError);
        resolve(false);
      });
    });
  return withDeadline(signal, LOAD_PATIENCE, wait);
}

/** The page's own Howl as a player. Of its sounds, the one that was started last is followed. */
export function howlPlayer(howl: Howl, signal: AbortSignal): FullPlayer & { level: Level } {
  const sounds = () => contentsOf(howl).sounds;
  let chosen: number | undefined;
  /** The `performance.now()` time at which it would end, as of when it was last seen playing. */
  let endsAt = Infinity;
  /** Howler counts each pass of a loop from a timer, which is late. So while it loops, we count on from here. */
  let last: { audioTime: number; position: number } | undefined;

  function id(): number | undefined {
    const ids = sounds().map((sound) => sound.id);
    if (chosen === undefined || !ids.includes(chosen)) chosen = ids.find((each) => howl.playing(each));
    return chosen;
  }
  const restarted = (): void => {
    last = undefined;
  };
  const started = (sound: number): void => {
    chosen = sound;
  };
  for (const [event, listener] of Object.entries({
    play: started,
    seek: restarted,
    pause: restarted,
    stop: restarted,
  })) {
    howl.on(event, listener as (id: number) => void);
    whenAborted(signal, () => howl.off(event, listener as (id: number) => void));
  }
  const playing = (): boolean => id() !== undefined && howl.playing(id());
  const duration = (): number => howl.duration() * 1000;
  const rate = (): number => (id() === undefined ? howl.rate() : howl.rate(id() as number)) as number;
  /** Calls a method of the Howl for the sound that is followed. Howler tells its arguments apart by their number. */
  const call = (method: 'seek' | 'rate' | 'pause' | 'play', ...args: number[]): unknown =>
    Reflect.apply(howl[method], howl, id() === undefined ? args : [...args, id()]);

  /** Howler goes back to 0 at the end, as it does for a stop. The two are told apart by where playing would have got to. */
  function position(): number {
    const [now, at] = [performance.now(), truePosition()];
    if (playing()) endsAt = now + (duration() - at) / rate();
    else if (at > 0 || now < endsAt - END_SLACK) endsAt = Infinity;
    return !playing() && endsAt < Infinity ? duration() : Math.min(at, duration() || at);
  }

  function truePosition(): number {
    const seconds = howl.state() === 'loaded' ? call('seek') : 0;
    const said = typeof seconds === 'number' ? seconds * 1000 : (last?.position ?? 0);
    const context = sounds().find((sound) => sound.id === id())?.context;
    if (!context || !playing() || !howl.loop(id() as number)) {
      restarted();
      return said;
    }
    const audioTime = context.currentTime;
    const position = last ? last.position + (audioTime - last.audioTime) * 1000 * rate() : said;
    last = { audioTime, position: position % duration() };
    return last.position;
  }

  return {
    position,
    playing,
    rate,
    duration,
    repeats: () => id() !== undefined && howl.loop(id() as number),
    play() {
      // A sound that has ended can no longer be played by its id.
      chosen = (call('play') as number | null) ?? howl.play();
    },
    pause: () => call('pause'),
    seek(ms) {
      restarted();
      endsAt = Infinity;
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
