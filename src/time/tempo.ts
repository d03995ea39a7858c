import { checkKeys } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import { beatsPerBar, type Length, parseTiming, type Signature, type Timing } from './notation.js';

/** Returns `value` if it is a usable tempo. The range is wide because game charts use extreme tempos as effects. */
export function checkTempo(name: string, value: unknown): number {
  return checkNumber(name, value, 1, 10_000);
}

/** Milliseconds per quarter note. */
export function msPerBeat(tempo: number): number {
  return 60_000 / checkTempo('tempo', tempo);
}

/** The tempo at which a quarter note lasts `ms`. */
export function tempoFromMs(ms: number): number {
  return 60_000 / checkNumber('ms', ms, 6, 60_000);
}

/** Milliseconds per bar. */
export function msPerBar(tempo: number, signature: Signature = '4/4'): number {
  return msPerBeat(tempo) * beatsPerBar(signature);
}

/** How a note's length is altered. */
export interface NoteOptions {
  /** Half as long again. */
  dotted?: boolean;
  /** Three in the time of two. */
  triplet?: boolean;
  /** What `'bar'` is a bar of. Default `'4/4'`. */
  signature?: Signature;
}

/** A length in ms, at one tempo and in one signature. */
export function msOf(length: Length, tempo: number, signature?: Signature): number {
  if (typeof length === 'number') return length;
  return (length.isBar ? beatsPerBar(signature) : length.beats) * msPerBeat(tempo);
}

/**
 * Milliseconds per note, such as `'1/8'`. A length that is already in milliseconds does not depend on the tempo.
 *
 * @throws A `RangeError` unless the tempo is from 1 to 10,000, or a `TypeError` if `note` is no length.
 * @example
 * msPerNote(120, '1/8', { dotted: true }); // 375
 */
export function msPerNote(tempo: number, note: Timing, options: NoteOptions = {}): number {
  checkKeys('options', options, ['dotted', 'triplet', 'signature']);
  for (const key of ['dotted', 'triplet'] as const) checkOptional(key, options[key], 'boolean');
  const ms = msOf(parseTiming('note', note), tempo, options.signature);
  return (ms * (options.dotted ? 3 / 2 : 1) * (options.triplet ? 2 : 3)) / 3;
}

/**
 * Doubles or halves a tempo until it lies from `min` to `max`. A range narrower than an octave may hold no such
 * tempo: the result is then the one that misses it by the smaller ratio.
 */
export function foldTempo(tempo: number, min = 70, max = 180): number {
  checkNumber('max', max, checkTempo('min', min));
  let folded = checkTempo('tempo', tempo);
  while (folded < min) folded *= 2;
  while (folded > max) folded /= 2;
  return folded < min && (folded * 2) / max < min / folded ? folded * 2 : folded;
}
