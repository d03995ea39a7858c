import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { median } from '../time/median.js';

/** Options of `calibrate`. */
export interface CalibrateOptions {
  /**
   * The ms between the beats that were tapped to. With it, a tap may be measured from any beat, and the offset comes
   * out between a quarter of this early and three quarters late. At 100 BPM that is up to 450 ms, enough for Bluetooth.
   */
  period?: number;
  /** The fewest taps that count as a result, wild ones aside. Default 8. */
  minTaps?: number;
  /** The widest spread (ms) that counts as a result. Default 40. Over a third of wild taps is too scattered as well. */
  maxSpread?: number;
}

/** What a run of taps says. */
export interface Calibration {
  /** How many ms late the taps come, on average. 0 if there are none. */
  offset: number;
  /** Their standard deviation, in ms. */
  spread: number;
  /** How many taps went into those. */
  used: number;
  /** How many were left out as wild. */
  ignored: number;
  /** Whether the offset can be trusted. */
  status: 'ok' | 'too-few' | 'too-scattered';
  /** The status as a sentence for the player. */
  message: string;
}

/** Turns the median deviation of a normal distribution into its standard deviation. */
const MAD_TO_SIGMA = 1.4826;
/** A tap is wild beyond this many standard deviations from the median, but never within `NEVER_WILD` ms of it. */
const WILD = 3;
const NEVER_WILD = 30;
/** With a greater share of wild taps, the rest may agree by chance. */
const MAX_WILD_SHARE = 1 / 3;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Moves each tap by whole periods to lie around the mean direction of them all. */
function unwrap(taps: readonly number[], period: number): number[] {
  const angles = taps.map((tap) => (2 * Math.PI * tap) / period);
  const turn = Math.atan2(sum(angles.map(Math.sin)), sum(angles.map(Math.cos))) / (2 * Math.PI);
  // People tap a little early, and devices sound very late.
  const centre = (turn < -1 / 4 ? turn + 1 : turn) * period;
  return taps.map((tap) => tap - Math.round((tap - centre) / period) * period);
}

/**
 * Finds a player's steady offset from the errors of their taps. Taps that are over three robust standard deviations
 * from the median are left out as wild.
 *
 * @param offsetsMs How late each tap was, in ms. An early one is negative.
 * @throws A `TypeError` or `RangeError` unless the taps are a list of numbers. Too few taps are not an error: see
 * `status`.
 * @example
 * const { status, offset } = calibrate([41, 38, 52, 47, 35, 44, 40, 49]);
 * if (status === 'ok') judge.offset = offset;
 */
export function calibrate(offsetsMs: ArrayLike<number>, options: CalibrateOptions = {}): Calibration {
  if (!Array.isArray(offsetsMs) && !ArrayBuffer.isView(offsetsMs))
    throw invalid('offsetsMs', 'a list of ms', offsetsMs);
  checkKeys('calibrate()', options, ['period', 'minTaps', 'maxSpread']);
  const { period, minTaps = 8, maxSpread = 40 } = options;
  checkNumber('minTaps', minTaps, 2);
  checkNumber('maxSpread', maxSpread, 0);
  const given = Array.from(offsetsMs, (tap, i) => checkNumber(`offsetsMs[${i}]`, tap));
  const taps = period === undefined ? given : unwrap(given, checkNumber('period', period, 1));

  const middle = median(taps);
  const reach = Math.max(NEVER_WILD, WILD * MAD_TO_SIGMA * median(taps.map((tap) => Math.abs(tap - middle))));
  const kept = taps.filter((tap) => Math.abs(tap - middle) <= reach);
  const used = kept.length;
  const offset = used ? sum(kept) / used : 0;
  const spread = used > 1 ? Math.sqrt(sum(kept.map((tap) => (tap - offset) ** 2)) / (used - 1)) : 0;
  const found = { offset, spread, used, ignored: taps.length - used };

  if (taps.length >= minTaps && (spread > maxSpread || found.ignored > MAX_WILD_SHARE * taps.length)) {
    return { ...found, status: 'too-scattered', message: 'The taps are too scattered. Try again, tapping steadily.' };
  }
  if (used < minTaps) return { ...found, status: 'too-few', message: `Too few taps: ${minTaps - used} more needed.` };
  const message = `The taps are ${Math.abs(offset).toFixed(0)} ms ${offset < 0 ? 'early' : 'late'}, give or take ${spread.toFixed(0)}.`;
  return { ...found, status: 'ok', message };
}
