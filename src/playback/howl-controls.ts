import type { Howl } from 'howler';
import { checkNumber } from '../check/values.js';
import type { HowlVoice } from '../page/howler-internals.js';
import type { Transport, TransportEvent } from './transport.js';

/** Returns `rate` if it can be played. Media elements refuse anything outside this range. */
export function checkRate(name: string, rate: unknown): number {
  return checkNumber(name, rate, 1 / 16, 16);
}

/** Makes a Howl's own transport methods drive `transport`, with the arguments and results that Howler documents. */
export function takeOver(voice: HowlVoice, transport: Transport, unload: () => void): void {
  const { howl, id: own } = voice;
  const isOwn = (id: unknown): boolean => id === undefined || id === own;
  /** A method that reads with no argument or only an id, and otherwise sets. */
  const accessor =
    <T>(get: () => T, set: (value: T) => void) =>
    (value?: T, id?: number): T | Howl => {
      if (id === undefined && isOwn(value)) return get();
      if (isOwn(id)) set(value as T);
      return howl;
    };
  // Howler reads numbers with parseFloat, so a slider's value can be passed as it is.
  const number = (value: unknown): unknown => (typeof value === 'string' && value.trim() ? Number(value) : value);

  Object.assign(howl, {
    // Howler pauses and plays a voice "internally" to put a new panner in its path.
    play(id?: number | string, internal?: boolean): number | null {
      if (typeof id === 'string') throw new TypeError(`A sync has no sprites; use seek() and loop(), or Sounds`);
      if (!isOwn(id)) return null;
      voice.route();
      if (!internal) transport.play();
      return own;
    },
    pause(id?: number, internal?: boolean): Howl {
      if (isOwn(id) && !internal) transport.pause();
      return howl;
    },
    stop(id?: number): Howl {
      if (isOwn(id)) transport.stop();
      return howl;
    },
    seek: accessor(
      () => transport.position / 1000,
      (seconds) => transport.seek(checkNumber('seek', number(seconds)) * 1000),
    ),
    rate: accessor(
      () => transport.rate,
      (rate) => {
        transport.rate = number(rate) as number;
      },
    ),
    loop: accessor(
      () => transport.repeat,
      (repeat) => {
        transport.repeat = !!repeat;
      },
    ),
    playing: (id?: number): boolean => isOwn(id) && howl.state() === 'loaded' && transport.state === 'playing',
    duration: (): number => transport.duration / 1000,
    load: (): Howl => howl,
    unload(): null {
      unload();
      return null;
    },
  });
}

/** Raises on the Howl what Howler would for this event. */
export function echo(voice: HowlVoice, event: TransportEvent): void {
  if (event === 'blocked') voice.emit('playerror', 'Sound is blocked until a gesture');
  else if (event === 'repeat') for (const name of ['end', 'play']) voice.emit(name);
  else if (event !== 'loop' && event !== 'interrupted' && event !== 'waiting') voice.emit(event);
}
