import { invalid, quote } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber, checkObject } from '../../check/values.js';
import type { TimingWindow } from './types.js';

/** A checked window, in real ms. */
export interface RatingWindow {
  readonly name: string;
  readonly early: number;
  readonly late: number;
  readonly weight: number;
}

/** The widest window (ms) to either side. */
const MAX_WINDOW = 2000;

/** Checks the windows, and orders them from the narrowest. */
export function parseWindows(windows: Readonly<Record<string, TimingWindow>>): RatingWindow[] {
  checkObject('windows', windows);
  const parsed = Object.entries(windows).map(([name, window]) => {
    const label = `windows[${quote(name)}]`;
    if (name === 'miss') throw new TypeError("windows cannot have 'miss', which is all that lies outside them");
    const side = (suffix: string, ms: unknown): number => checkNumber(label + suffix, ms, 0, MAX_WINDOW);
    if (typeof window !== 'object') return { name, early: side('', window), late: window, weight: undefined };
    checkKeys(label, window, ['early', 'late', 'weight']);
    const { early, late, weight } = window;
    if (weight !== undefined) checkNumber(`${label}.weight`, weight, 0, 1);
    return { name, early: side('.early', early), late: side('.late', late), weight };
  });
  if (!parsed.length) throw invalid('windows', 'one or more names with their ms, such as { hit: 100 }', windows);
  return parsed
    .sort((a, b) => a.early + a.late - b.early - b.late)
    .map((window, i) => ({ ...window, weight: window.weight ?? 1 - i / parsed.length }));
}

/** The narrowest window that holds an error (ms), edges included. */
export function windowOf(windows: readonly RatingWindow[], error: number): RatingWindow | undefined {
  return windows.find(({ early, late }) => error >= -early && error <= late);
}
