import { invalid } from '../check/invalid.js';

/**
 * A place in the song. It may be negative, for a count-in.
 *
 * - A number is milliseconds.
 * - `'00:05.800'`, `'1:02:03.5'` and `'0:05,8'` are clock times.
 * - `'bar 17'` and `'bar 17 beat 3'` count from 1, and need a grid.
 */
export type Time = number | string;

/**
 * A length of time in the song.
 *
 * - A number is milliseconds.
 * - `'n/d'` is n notes of value 1/d: `'4/4'` is four quarter notes, `'3/16'` a dotted eighth and `'1/12'` a triplet
 *   eighth.
 * - `'beat'` is `'1/4'`, and `'bar'` follows the time signature.
 */
export type Timing = number | `${number}/${number}` | 'beat' | 'bar';

/** A time signature, such as `'4/4'` or `'7/8'`. */
export type Signature = `${number}/${number}`;

/** A parsed `Time`: milliseconds, or a bar and a beat in it, both counted from 1. */
export type Place = number | { readonly bar: number; readonly beatInBar: number };

/** A number of quarter notes. A bar has as many as the grid says; its `beats` serve only where there is no grid. */
export interface NoteLength {
  readonly beats: number;
  readonly isBar?: boolean;
}

/** A parsed `Timing`: milliseconds, or a note length. */
export type Length = number | NoteLength;

// No decimal comma here: '1,500' could be a millisecond and a half, or fifteen hundred.
const MILLISECONDS = /^-?\d+(\.\d+)?$/;
const CLOCK = /^(-?)(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:[.,]\d+)?)$/;
const BAR = /^bar\s*(-?\d+)(?:[\s,]*beat\s*(\d+(?:[.,]\d+)?|[.,]\d+))?$/i;
const FRACTION = /^(\d+(?:[.,]\d+)?|[.,]\d+)\s*\/\s*(\d+(?:[.,]\d+)?|[.,]\d+)$/;

const textOf = (value: unknown): string => (typeof value === 'string' ? value.trim() : '');
const decimal = (digits: string): number => Number(digits.replace(',', '.'));

function readFraction(value: unknown): number[] {
  return FRACTION.exec(textOf(value))?.slice(1).map(decimal) ?? [];
}

/** Reads a `Time`, or gives undefined if it is not one. */
export function readTime(value: unknown): Place | undefined {
  const text = textOf(value);
  const clock = CLOCK.exec(text);
  const bar = BAR.exec(text);
  if (bar) {
    const beatInBar = decimal(bar[2] ?? '1');
    return beatInBar >= 1 ? { bar: Number(bar[1]), beatInBar } : undefined;
  }
  let ms = MILLISECONDS.test(text) ? Number(text) : value;
  if (clock) {
    const [, sign, hours = 0, minutes, seconds] = clock;
    // The seconds are scaled as text, because in floating point 1.001 * 1000 is not 1001.
    ms = (sign ? -1 : 1) * ((Number(hours) * 60 + Number(minutes)) * 60_000 + decimal(`${seconds}e3`));
  }
  return Number.isFinite(ms) ? (ms as number) : undefined;
}

/** Reads a `Time`, or throws an error about `name`. */
export function parseTime(name: string, value: unknown): Place {
  const place = readTime(value);
  if (place !== undefined) return place;
  throw invalid(name, "milliseconds, a clock time such as '1:05.800' or a place such as 'bar 17 beat 3'", value);
}

/** Reads a `Timing`, or throws an error about `name`. The lower limits keep a cue from flooding the page. */
export function parseTiming(name: string, value: unknown): Length {
  if (value === 'beat') return { beats: 1 };
  if (value === 'bar') return { beats: 4, isBar: true };
  const [count, note] = readFraction(value);
  const beats = (4 * count) / note;
  const ms = MILLISECONDS.test(textOf(value)) ? Number(value) : value;
  if (Number.isFinite(beats)) {
    if (beats >= 1 / 64) return { beats };
  } else if (Number.isFinite(ms)) {
    if ((ms as number) >= 1) return ms as number;
  } else throw invalid(name, "milliseconds or a note length such as '1/4'", value);
  throw invalid(name, "at least 1 ms or '1/256'", value);
}

/** Reads a `Signature` as [notes in a bar, their value], or throws an error about `name`. */
export function parseSignature(name: string, value: unknown): [count: number, note: number] {
  const [count, note] = readFraction(value);
  if (Number.isInteger(count) && count >= 1 && [1, 2, 4, 8, 16, 32, 64].includes(note)) return [count, note];
  throw invalid(name, "a time signature such as '4/4' or '6/8'", value);
}

/** How many quarter notes fill a bar. */
export function beatsPerBar(signature: Signature = '4/4'): number {
  const [count, note] = parseSignature('signature', signature);
  return (4 * count) / note;
}
