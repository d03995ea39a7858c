import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { FULL_LEVEL, NOTE_COUNT } from './notes.js';

/**
 * A range of notes and levels, and what to measure in it. A note is *active* while it is within `from` and `to`, and
 * above `low`.
 */
export interface BandOptions {
  /**
   * Which measurements to give, as digits or as a list of numbers. Default `'0123'`.
   *
   * | Digit | Measurement |
   * |---|---|
   * | 0 | The strongest note's name: C is 0 and B is 11/12 |
   * | 1 | The weakest active note's name |
   * | 2 | The mean name, weighted by level |
   * | 3 | The level of the strongest note |
   * | 4 | The mean level of the active notes |
   * | 5 | The mean pitch, weighted by level: `from` is 0 and `to` is 1 |
   * | 6 | The mean octave, likewise |
   * | 7 | The share of the band's area that is covered |
   * | 8, 9 | The low and the high threshold as adapted: `low` is 0 and `high` is 1 |
   *
   * With no active note, levels fall to 0 and pitches stay where they were.
   */
  template?: string | readonly number[];
  /** The lowest MIDI note. Default 1. */
  from?: number;
  /** The highest MIDI note, included, up to 160. Default 128. */
  to?: number;
  /** The level that a note must exceed to count. Default 64. */
  low?: number;
  /** The level at which a note counts in full, up to 128. Default 128. */
  high?: number;
  /**
   * For all values or for each, the share of the way that it moves in a 60th of a second: 1 is at once. A negative
   * factor is for falling only, and the value rises by `snap`. Default 0.1.
   */
  smooth?: number | readonly number[];
  /** The factor for rising, where the smoothing factor is negative. Default 0.33. */
  snap?: number;
  /**
   * Makes the thresholds follow the band's mean level, within `low` and `high`: the share of that height below the
   * mean, a smoothing factor, the share above, and a smoothing factor. The default, `[1, 1, 1, 1]`, holds them still.
   */
  adapt?: readonly number[];
}

/** Options that have been checked, with nothing left out. */
export type BandSettings = Required<BandOptions> & { template: readonly number[]; smooth: readonly number[] };

function checkTemplate(template: unknown): number[] {
  const ids = typeof template === 'string' && /^\d+$/.test(template) ? Array.from(template, Number) : template;
  if (Array.isArray(ids) && ids.length && ids.every((id) => Number.isInteger(id) && id >= 0 && id <= 9))
    return [...ids];
  throw invalid('template', "digits such as '0123', or a list of whole numbers from 0 to 9", template);
}

function checkNote(name: string, note: unknown, least: number): number {
  if (Number.isInteger(checkNumber(name, note, least, NOTE_COUNT))) return note as number;
  throw invalid(name, 'a whole MIDI note', note);
}

function listOf(name: string, value: unknown, length: number, expected: string): unknown[] {
  const list = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[]) : [];
  if (list.length < length) throw invalid(name, expected, value);
  return list.slice(0, length);
}

/** Fills in the defaults, or throws. */
export function checkBand(options: BandOptions): BandSettings {
  checkKeys('band()', options, ['template', 'from', 'to', 'low', 'high', 'smooth', 'snap', 'adapt']);
  const { from = 1, to = 128, low = 64, high = 128, smooth = 0.1, snap = 0.33, adapt = [1, 1, 1, 1] } = options;
  const template = checkTemplate(options.template ?? '0123');
  const factors =
    typeof smooth === 'number'
      ? template.map(() => smooth)
      : listOf('smooth', smooth, template.length, `a number, or a list of ${template.length} to match the template`);
  if (checkNumber('low', low, 0, FULL_LEVEL) >= checkNumber('high', high, 0, FULL_LEVEL + 1)) {
    throw invalid('high', `above low, which is ${low}`, high);
  }
  return {
    template,
    from: checkNote('from', from, 0),
    to: checkNote('to', to, from),
    low,
    high,
    smooth: factors.map((factor, i) =>
      checkNumber(typeof smooth === 'number' ? 'smooth' : `smooth[${i}]`, factor, -1, 1),
    ),
    snap: checkNumber('snap', snap, 0, 1),
    adapt: listOf('adapt', adapt, 4, 'a list of 4 numbers').map((n, i) =>
      checkNumber(`adapt[${i}]`, n, i % 2 ? -1 : 0, 1),
    ),
  };
}
