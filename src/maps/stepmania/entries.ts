import { quote } from '../../check/invalid.js';
import { checkCount, readNumber, TempoMapError } from '../file.js';
import type { Warn } from '../warnings.js';
import type { Tag } from './simfile.js';

/** StepMania places everything on rows, so its beat 0.333 is a third. */
const ROWS_PER_BEAT = 48;
/** Far beyond any song, and small enough to add up exactly. */
const LARGEST = 1e9;

/** One `beat=value` of a list. A signature has a second value. */
export interface Entry {
  readonly beat: number;
  readonly value: number;
  readonly second?: number;
  readonly line: number;
}

export const onRow = (beat: number): number => Math.round(beat * ROWS_PER_BEAT) / ROWS_PER_BEAT;

/** Entries on their rows, in order. A later entry on a row takes the place of an earlier one. */
export function onRows(entries: readonly Entry[]): Entry[] {
  const byRow = new Map(entries.map((entry) => [onRow(entry.beat), entry]));
  return Array.from(byRow, ([beat, entry]) => ({ ...entry, beat })).sort((a, b) => a.beat - b.beat);
}

/** A tag's value. The last in a file may lack its semicolon, unless the file stops in the middle of a line or a list. */
export function textIn(tag: Tag | undefined): string {
  if (tag?.cut && tag.value.trim() && (!tag.value.endsWith('\n') || tag.value.trimEnd().endsWith(','))) {
    throw new TempoMapError(`the file ends inside #${tag.name}; it is cut short, or lacks a ';'`, tag.line);
  }
  return tag?.value ?? '';
}

/** StepMania reads the number that a text starts with, and passes over the rest. */
export function leadingNumber(name: string, text: string, line: number, warn: Warn): number {
  const whole = readNumber(text);
  const value = Number.isNaN(whole) ? Number.parseFloat(text) : whole;
  if (Number.isNaN(value)) throw new TempoMapError(`${name} must be a number; got ${quote(text.trim())}`, line);
  if (Number.isNaN(whole)) warn(`${name} is ${quote(text.trim())}, which was read as ${value}`, line);
  return Math.max(-LARGEST, Math.min(LARGEST, value));
}

/** The entries of a list tag, in order of beat. `shape` names the parts of one. */
export function entriesOf(tag: Tag | undefined, shape: string, warn: Warn): Entry[] {
  const entries: Entry[] = [];
  const breaksIn = (text: string): number => text.split('\n').length - 1;
  let next = tag?.line ?? 0;
  const texts = textIn(tag).split(',', 1e6);
  checkCount(texts.length, tag?.line);
  for (const text of texts) {
    const line = next + breaksIn(text) - breaksIn(text.trimStart());
    next += breaksIn(text);
    if (!text.trim()) continue;
    const parts = text.split('=', 9);
    const rule = `#${tag?.name} takes ${shape}, with decimal points, and commas between entries`;
    // Digits alone are half of a number with a decimal comma, so the other half is wrong too.
    if (/^\d+$/.test(text.trim()) && texts.length > 1)
      throw new TempoMapError(`${rule}; got ${quote(text.trim())}`, line);
    if (parts.length !== shape.split('=').length || parts.some((part) => !part.trim())) {
      warn(`${rule}; passed over ${quote(text.trim())}`, line);
      continue;
    }
    const [beat, value, second] = parts.map((part) => leadingNumber(`a part of #${tag?.name}`, part, line, warn));
    entries.push({ beat, value, second, line });
  }
  return entries.sort((a, b) => a.beat - b.beat);
}
