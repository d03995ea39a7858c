import { invalid, quote } from '../../check/invalid.js';

const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
/** A comma before exactly three digits marks thousands in some countries and decimals in others. */
const THOUSANDS_OR_DECIMALS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** Reads a number as people type it: with spaces around it, or with a decimal comma. */
export function parseNumber(name: string, typed: string): number {
  const text = typed.trim().replace(/^−/, '-');
  const value = NUMBER.test(text) ? Number(text.replace(',', '.')) : NaN;
  if (!Number.isFinite(value)) throw invalid(name, 'a number, such as 120 or 97.5', typed);
  if (THOUSANDS_OR_DECIMALS.test(text)) {
    throw new TypeError(`${name} is ambiguous: for ${quote(text)} write ${text.replace(',', '')} or ${value}`);
  }
  return value;
}

/** Cuts a list at its commas, semicolons, spaces and lines, but not at a decimal comma. */
export function splitList(text: string): string[] {
  // A number on a line of its own may have a space between its thousands.
  const joined = text.replace(/^"?[1-9]\d? \d{3}([.,]\d+)?[";\t]*$/gm, (number) => number.replace(' ', ''));
  const words = joined.split(/[\s;"']+/).filter((word) => /[^,]/.test(word));
  const parted = words.map((word) => word.split(',').filter(Boolean));
  // Commas can be decimal only where something else parts the numbers, and none has two commas or a point beside one.
  const isRow = (parts: string[]): boolean => parts.length > 2 || (parts.length > 1 && parts.join().includes('.'));
  return words.length === 1 || parted.some(isRow) ? parted.flat() : parted.map((parts) => parts.join());
}
