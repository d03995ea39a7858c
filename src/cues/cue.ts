import type { Howl } from 'howler';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import { type Length, type Place, parseTime, parseTiming, type Time, type Timing } from '../time/notation.js';
import { checkTempo } from '../time/tempo.js';

/** One step of a cue, or one beat or bar. A cue's `onSchedule` and `onBeat` get the same object. */
export interface Tick {
  /** Milliseconds into the song. */
  readonly position: number;
  /** Counts from 0 at the start of the cue or of its repeat. It depends on `position` alone. */
  readonly index: number;
  /** Quarter notes from the first beat, fractional. */
  readonly beat: number;
  /** Bar 1 starts at the first downbeat. */
  readonly bar: number;
  /** Which of the signature's notes this falls in, from 1. */
  readonly beatInBar: number;
  /** When to start a sound on `sync.context` for it to be heard with this tick, in seconds. */
  readonly audioTime: number;
  /** How many ms after its time `onBeat` is being called. */
  late: number;
  /** How many ticks of this cue were dropped just before this one, because the page had stalled. */
  skipped: number;
  /** Aborts if the tick is cancelled or moved after `onSchedule`. One that is moved is scheduled anew. */
  readonly signal: AbortSignal;
}

/** Runs when a tick is heard. `now` is on the `Date.now()` scale, and `now - startTime` is `tick.position`. */
export type BeatCallback<Settings> = (
  sound: Howl,
  now: number,
  startTime: number,
  intervals: Settings,
  tick: Tick,
) => void;

/** What every cue can set, the main one included. */
export interface CueBase<Settings> {
  /**
   * The time between ticks, at least 1 ms or `'1/256'`. Milliseconds are song time, and so speed up with `rate`. The
   * main cue's default is 250 ms, and other cues take the main one's.
   */
  interval?: Timing;
  /** How long it ticks, end excluded. Default: to the end of the song. */
  duration?: Timing;
  /** Starts the cue again this long after each start. A repeat ends the one before it. */
  repeatEvery?: Timing;
  /** No tick comes at or after this song position. */
  repeatUntil?: Time;
  /** From 0, straight, to 1, where every second tick is a triplet late. Default 0. */
  swing?: number;
  /** After the page has been too busy, deliver every missed tick. By default only the latest is, with `skipped` set. */
  catchUp?: boolean;
  /**
   * Runs when a tick is heard, as `onBeat(sound, now, startTime, settings, tick)`. `sound` is the song's Howl, `now` is
   * on the `Date.now()` scale, and `now - startTime` is `tick.position`.
   */
  onBeat?: BeatCallback<Settings>;
  /** Runs `lookAhead` early, for starting sounds at `tick.audioTime`. */
  onSchedule?: (tick: Tick) => void;
}

/** What a cue other than the main one can set. */
export interface CueOptions<Settings> extends CueBase<Settings> {
  /** Measures this cue's note lengths at a tempo of its own instead of along the grid. */
  tempo?: number;
  /** Moves the start to the next grid line of its `interval`, or to the next beat if that is not a note length. */
  snap?: boolean;
}

/** A checked cue. Lengths are resolved as far as they can be without a grid. */
export interface Cue {
  /** Absent for a cue that ticks on the grid from its first beat. */
  readonly at?: Place;
  readonly interval?: Length;
  readonly tempo?: number;
  readonly duration?: Length;
  readonly repeatEvery?: Length;
  readonly repeatUntil?: Place;
  /**
   * If given, the cue is a list and the fields above are unused. It ticks once at each place, whose `index` it gives.
   */
  readonly places?: readonly Place[];
  /** The real seconds before a tick is heard that `onSchedule` runs, if not as `lookAhead` says. */
  readonly lead?: number;
  readonly swing?: number;
  readonly snap?: boolean;
  readonly catchUp?: boolean;
  readonly onBeat?: BeatCallback<never>;
  readonly onSchedule?: (tick: Tick) => void;
}

export const BASE_KEYS = [
  'interval',
  'duration',
  'repeatEvery',
  'repeatUntil',
  'swing',
  'catchUp',
  'onBeat',
  'onSchedule',
];
export const CUE_KEYS = [...BASE_KEYS, 'tempo', 'snap'];

/** Checks the options of a cue. Errors call them `name`. */
export function parseCue(name: string, options: CueOptions<never>, at?: Place, keys = CUE_KEYS): Cue {
  checkKeys(name, options, keys);
  const read = <T>(key: keyof typeof options, parse: (name: string, value: unknown) => T): T | undefined =>
    options[key] === undefined ? undefined : parse(`${name}.${key}`, options[key]);
  const { swing = 0, snap, catchUp, onBeat, onSchedule } = options;
  for (const key of ['snap', 'catchUp'] as const) checkOptional(`${name}.${key}`, options[key], 'boolean');
  for (const key of ['onBeat', 'onSchedule'] as const) checkOptional(`${name}.${key}`, options[key], 'function');
  return {
    at,
    interval: read('interval', parseTiming),
    tempo: read('tempo', checkTempo),
    duration: read('duration', parseTiming),
    repeatEvery: read('repeatEvery', parseTiming),
    repeatUntil: read('repeatUntil', parseTime),
    swing: checkNumber(`${name}.swing`, swing, 0, 1),
    snap,
    catchUp,
    onBeat,
    onSchedule,
  };
}
