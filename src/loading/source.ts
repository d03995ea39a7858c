import type { Howl } from 'howler';
import { invalid } from '../check/invalid.js';

/** One piece of audio. */
export type Audio = string | URL | Blob | ArrayBuffer | ArrayBufferView | AudioBuffer;

/**
 * A player that is not beatlock's, such as YouTube's. A sync follows it whoever controls it. The commands are optional:
 * a call on the sync that needs a missing one throws a `TypeError` that names it.
 *
 * @example
 * const player = { position: () => video.currentTime * 1000, playing: () => !video.paused };
 * new AudioSync(player, { tempo: 113, firstBeat: 480 });
 */
export interface ExternalPlayer {
  /** Where it is, in ms. It may move in coarse steps. It is asked every few ms, so keep it cheap. */
  position(): number | PromiseLike<number>;
  /** False while it is paused or buffering. */
  playing(): boolean;
  /** Its speed. Default 1. */
  rate?(): number;
  /** In ms. With it, the sync raises `end`. */
  duration?(): number;
  /** Starts or resumes it. */
  play?(): unknown;
  /** Pauses it. */
  pause?(): unknown;
  /** Sends it to a position. Loops need this too. */
  seek?(ms: number): unknown;
  /** Sets its speed. */
  setRate?(rate: number): unknown;
  /** Sets its volume, from 0 to 1. */
  setVolume?(volume: number): unknown;
}

/** A listener from `beatlock/live`. */
export interface Listening {
  readonly stableTempo: number | null;
  timeView(): unknown;
}

/** What plays by itself, and is followed. */
export type Followed = HTMLMediaElement | ExternalPlayer | Howl | Listening;

/**
 * What a sync can play.
 *
 * - A URL, `File`, `Blob`, `ArrayBuffer`, typed array or `AudioBuffer` is played by the sync itself.
 * - A list of those holds fallbacks: the first that loads is played.
 * - A media element, an {@link ExternalPlayer}, a `Howl` or a live listener plays by itself, and is followed.
 */
export type Source = Audio | readonly Audio[] | Followed;

/** Whether a value is of one of these built-in types. It goes by the tag, so that values from another frame pass. */
export function is(value: unknown, ...types: string[]): boolean {
  return types.includes(Object.prototype.toString.call(value).slice(8, -1));
}

export const isElement = (value: unknown): value is HTMLMediaElement =>
  is(value, 'HTMLAudioElement', 'HTMLVideoElement');
export const isListening = (value: unknown): value is Listening => 'stableTempo' in Object(value);
export const isFollowed = (value: unknown): value is Followed =>
  isElement(value) || isListening(value) || 'position' in Object(value) || 'playing' in Object(value);
export const isUrl = (value: unknown): value is string | URL => is(value, 'String', 'URL');
export const isDecoded = (value: unknown): value is AudioBuffer => is(value, 'AudioBuffer');

/** The fallbacks of a source that is not followed, or an error that says what is wrong with it. */
export function checkFallbacks(source: unknown): Audio[] {
  const list: unknown[] = Array.isArray(source) ? source : [source];
  if (!list.length) throw invalid('src', 'a list with at least one source, or null for a metronome', source);
  for (const [i, audio] of list.entries()) {
    const isData = is(audio, 'Blob', 'File', 'ArrayBuffer', 'AudioBuffer') || ArrayBuffer.isView(audio);
    if (isUrl(audio) ? String(audio).trim() : isData) continue;
    const [name, more] = list === source ? [`src[${i}]`, ''] : ['src', ', a list of those, or a media element'];
    throw invalid(name, `a URL, File, Blob, ArrayBuffer or AudioBuffer${more}`, audio);
  }
  return [...list] as Audio[];
}
