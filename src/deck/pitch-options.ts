import { invalid } from '../check/invalid.js';
import { checkNumber } from '../check/values.js';
import type { Quality, Shift } from './dsp/stretcher.js';

/** How audio is shifted and stretched. */
export interface PitchOptions {
  /** From -2400 to 2400. Default 0. */
  pitchShiftCents?: number;
  /** From 0 to 1: how far a voice keeps its character under a shift. Default 0. */
  formantCorrection?: number;
  /** Default `'high'`. */
  quality?: Quality;
}

export const PITCH_KEYS = ['pitchShiftCents', 'formantCorrection', 'quality'];

/** The slowest and the fastest rate at which pitch can be kept. */
export const STRETCH_RANGE = [0.25, 4] as const;

/** The options with their defaults, or an error that names the range. */
export function checkPitchOptions(options: PitchOptions): Required<PitchOptions> {
  const { pitchShiftCents = 0, formantCorrection = 0, quality = 'high' } = options;
  if (quality !== 'high' && quality !== 'cheap') throw invalid('quality', "'high' or 'cheap'", quality);
  return {
    pitchShiftCents: checkNumber('pitchShiftCents', pitchShiftCents, -2400, 2400),
    formantCorrection: checkNumber('formantCorrection', formantCorrection, 0, 1),
    quality,
  };
}

export function shiftOf({ pitchShiftCents, formantCorrection }: Required<PitchOptions>): Shift {
  return { pitch: 2 ** (pitchShiftCents / 1200), formantCorrection };
}
