import type { Tick } from '../../cues/cue.js';
import type { Audio } from '../../loading/source.js';
import type { GridLines } from '../lines.js';

/** What can be changed while a sound plays. */
export interface Placement {
  /** The gain, from 0 to 16. Default 1. */
  volume?: number;
  /** From -1 (left) to 1 (right). */
  pan?: number;
  /** A place in space, heard from where `Howler.pos()` puts the listener. Not together with `pan`. */
  position?: readonly [x: number, y: number, z: number];
  /** The direction in which a sound with a `position` points. It matters once `panner` gives it a cone. Default `[1, 0, 0]`. */
  orientation?: readonly [x: number, y: number, z: number];
}

/** How a sound with a `position` is heard. The names and the defaults are those of Web Audio's `PannerNode`. */
export interface PannerSettings {
  /** `'HRTF'` places it in front, behind and above, on headphones, and costs more. Default `'equalpower'`. */
  panningModel?: 'equalpower' | 'HRTF';
  /** How it gets quieter with distance. Default `'inverse'`. */
  distanceModel?: 'linear' | 'inverse' | 'exponential';
  /** The distance up to which it has its full volume. Default 1. */
  refDistance?: number;
  /** Under `'linear'`, the distance from which it gets no quieter. Default 10,000. */
  maxDistance?: number;
  /** How quickly it gets quieter. Default 1. */
  rolloffFactor?: number;
  /** The degrees around its `orientation` within which it has its full volume. Default 360. */
  coneInnerAngle?: number;
  /** The degrees outside which it has `coneOuterGain`. Default 360. */
  coneOuterAngle?: number;
  /** From 0 to 1. Default 0. */
  coneOuterGain?: number;
}

/** How a sound is played. */
export interface VoiceOptions extends Placement {
  /** Semitones up, from -48 to 48. Speed follows it. Default 0. */
  pitch?: number;
  /** The ms over which it fades in. Default 0. */
  attack?: number;
  /** The ms after the attack over which it falls to `sustain`. Default 0. */
  decay?: number;
  /** The level at which it stays after the decay, from 0 to 1. Default 1. */
  sustain?: number;
  /** For a sound with a `position`: HRTF, and how it fades with distance and direction. */
  panner?: PannerSettings;
  /** The ms over which it fades out: after `stop()` or `duration`, or else up to its end. Default 0. */
  release?: number;
  /** The ms after which it is stopped. */
  duration?: number;
  /** Repeats it until it is stopped. */
  loop?: boolean;
  /** How much of it is sent to the reverb, from 0 to 1. Default 0. */
  reverb?: number;
}

/** Options of `Sounds.play`. They override those of the sound. */
export interface PlayOptions extends VoiceOptions {
  /** When to start: on the next such line of the grid, or with a tick from `onSchedule`. Default: at once. */
  at?: GridLines | Pick<Tick, 'audioTime' | 'signal'>;
}

/** A file of sound, with the options that it is played with. */
export interface SoundSpec extends VoiceOptions {
  /** A list holds fallbacks, tried in order. */
  src: Audio | readonly Audio[];
  /** Parts of the file that are sounds of their own, as in Howler: ms from its start, ms in length, and whether to loop. */
  sprite?: Readonly<Record<string, readonly [start: number, length: number, loop?: boolean]>>;
}

/** Sounds by name. */
export type SoundBank = Readonly<Record<string, SoundSpec['src'] | SoundSpec>>;

/** Options of `Sounds`. */
export interface SoundsOptions {
  /** How many may sound at once, from 1 to 256. One more cuts off the oldest. Default 32. */
  voices?: number;
  /** The gain of them all, from 0 to 16. Default 1. */
  volume?: number;
  /** The ms that the reverb takes to die away, or the impulse response of a room. Default 1500. */
  reverb?: number | AudioBuffer;
  /** Whether to keep their sum within full scale. Default true. */
  limiter?: boolean;
}

/** One playing of a sound. */
export interface Voice {
  /** `cancelled` means that it never sounded. */
  readonly state: 'scheduled' | 'playing' | 'ended' | 'cancelled';
  /** When it starts on the context, in seconds. Null while it waits for a song that is not moving. */
  readonly audioTime: number | null;
  /** Resolves when it has ended or been cancelled. */
  readonly done: Promise<void>;
  /** Changes its volume, or moves or turns it. To be moved, it must have started with a `pan` or a `position`. */
  set(placement: Placement): void;
  /** Fades it out over its `release`, or cancels it if it has not started. */
  stop(): void;
}

/** Options of `Sounds.metronome`. */
export interface MetronomeOptions {
  /** Goes back this many bars and starts the song, from 0 to 16. Default 0. */
  countIn?: number;
  /** Falls silent once the count-in is over. */
  countInOnly?: boolean;
  /** Default 0.5. */
  volume?: number;
  /** The name of a sound to use in place of the built-in click. */
  sound?: string;
  /** The same for the first beat of a bar. Default: `sound`, or a higher click. */
  accent?: string;
}
