import { invalid } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber, checkOptional } from '../../check/values.js';

const TYPES = ['lowpass', 'highpass', 'bandpass', 'notch', 'lowshelf', 'highshelf', 'parametric', 'custom'] as const;

/** At half the sample rate, where omega is π, a shelf would be unstable and a band would have a Q of 0. These keep clear of that. */
const HIGHEST_OMEGA = 3.14;
const LOWEST_Q = 1e-4;

/** The kinds of `Filter`. */
export type FilterType = (typeof TYPES)[number];

/** y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2]. */
export type Coefficients = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

/** The settings of a `Filter`. Each type reads only those that apply to it. */
export interface FilterOptions {
  /** Default `'lowpass'`. */
  type?: FilterType;
  /** In Hz, from 1 to half the sample rate. Default 1000. */
  frequency?: number;
  /** The Q of a low or high pass, from 0.1 to 30. Default 0.707, which has no peak. */
  resonance?: number;
  /** The width of a band pass, notch or parametric, from 0.05 to 5. Default 1. */
  octaves?: number;
  /** The gain in dB of a shelf or parametric, from -96 to 24. Default 0. */
  decibels?: number;
  /** The steepness of a shelf, from 0.001 to 1. Default 1. */
  slope?: number;
  /** For `'custom'`. */
  coefficients?: Coefficients;
  /** Passes the sound untouched. Default false. */
  bypass?: boolean;
}

export type FilterSettings = Readonly<Required<FilterOptions>>;

export const DEFAULTS: FilterSettings = {
  type: 'lowpass',
  frequency: 1000,
  resonance: Math.SQRT1_2,
  octaves: 1,
  decibels: 0,
  slope: 1,
  coefficients: [1, 0, 0, 0, 0],
  bypass: false,
};

/** `current` with `changes` made, or an error that names the range. */
export function checkFilter(current: FilterSettings, changes: FilterOptions, sampleRate: number): FilterSettings {
  checkKeys('Filter', changes, Object.keys(DEFAULTS));
  const settings = {
    ...current,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
  const { type, coefficients } = settings;
  if (!TYPES.includes(type)) throw invalid('type', `one of ${TYPES.join(', ')}`, type);
  checkNumber('frequency', settings.frequency, 1, sampleRate / 2);
  checkNumber('resonance', settings.resonance, 0.1, 30);
  checkNumber('octaves', settings.octaves, 0.05, 5);
  checkNumber('decibels', settings.decibels, -96, 24);
  checkNumber('slope', settings.slope, 0.001, 1);
  checkOptional('bypass', settings.bypass, 'boolean');
  if (
    !Array.isArray(coefficients) ||
    coefficients.length !== 5 ||
    !coefficients.every(Number.isFinite) ||
    !coefficients.slice(0, 3).some(Boolean)
  ) {
    throw invalid('coefficients', 'five numbers, [b0, b1, b2, a1, a2], with a b that is not 0', coefficients);
  }
  const [, , , a1, a2] = coefficients;
  if (Math.abs(a2) >= 1 || Math.abs(a1) >= 1 + a2) {
    throw new RangeError(
      `coefficients must make a stable filter, with |a2| < 1 and |a1| < 1 + a2; got a1 ${a1} and a2 ${a2}`,
    );
  }
  return Object.freeze({ ...settings, coefficients: Object.freeze([...coefficients]) as Coefficients });
}

/** The parameters of the BiquadFilterNode that makes these settings, or else the coefficients that do. */
export function design(
  settings: FilterSettings,
  sampleRate: number,
): Required<Pick<BiquadFilterOptions, 'type' | 'frequency' | 'Q' | 'gain'>> | Coefficients {
  const { type, frequency, resonance, octaves, decibels: gain, slope } = settings;
  const omega = (2 * Math.PI * frequency) / sampleRate;
  if (type === 'custom') return settings.coefficients;
  // Web Audio gives these two their Q in decibels.
  if (type === 'lowpass' || type === 'highpass') return { type, frequency, gain, Q: 20 * Math.log10(resonance) };
  // Its shelves have one slope only.
  if (type === 'lowshelf' || type === 'highshelf') {
    return slope === 1 ? { type, frequency, gain, Q: 1 } : shelf(type, Math.min(omega, HIGHEST_OMEGA), gain, slope);
  }
  const Q = 1 / (2 * Math.sinh(((Math.LN2 / 2) * octaves * omega) / Math.sin(omega)));
  return { type: type === 'parametric' ? 'peaking' : type, frequency, gain, Q: Math.max(Q, LOWEST_Q) };
}

/** A shelf from Robert Bristow-Johnson's Audio EQ Cookbook. */
function shelf(type: 'lowshelf' | 'highshelf', omega: number, decibels: number, slope: number): Coefficients {
  // The two shelves differ only in some signs.
  const side = type === 'lowshelf' ? 1 : -1;
  const A = 10 ** (decibels / 40);
  const cos = side * Math.cos(omega);
  const width = Math.sqrt(A) * Math.sin(omega) * Math.sqrt((A + 1 / A) * (1 / slope - 1) + 2);
  const [minus, plus] = [A + 1 - (A - 1) * cos, A + 1 + (A - 1) * cos];
  const a0 = plus + width;
  return [
    (A * (minus + width)) / a0,
    (2 * side * A * (A - 1 - (A + 1) * cos)) / a0,
    (A * (minus - width)) / a0,
    (-2 * side * (A - 1 + (A + 1) * cos)) / a0,
    (plus - width) / a0,
  ];
}
