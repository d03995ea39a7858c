import { invalid } from '../../check/invalid.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { beatsPerBar, parseTiming } from '../../time/notation.js';
import { EPSILON } from '../../time/search.js';

/** A musical length that things are lined up to: a beat, a bar, a phrase of four bars, or a note length. */
export type Quantum = 'beat' | 'bar' | 'phrase' | `${number}/${number}`;

const BARS_IN_PHRASE = 4;

/** A quantum in quarter notes. Throws if it is not one. */
export function beatsIn(quantum: Quantum, grid: BeatGrid | null): number {
  if (quantum === 'beat') return 1;
  if (quantum === 'bar') return beatsPerBar(grid?.signature);
  if (quantum === 'phrase') return beatsPerBar(grid?.signature) * BARS_IN_PHRASE;
  const length = typeof quantum === 'string' && quantum.includes('/') ? parseTiming('quantum', quantum) : 0;
  if (typeof length === 'object') return length.beats;
  throw invalid('quantum', "'beat', 'bar', 'phrase' or a note length such as '1/8'", quantum);
}

/** Throws unless a value is a quantum. */
export function checkQuantum(quantum: Quantum): void {
  beatsIn(quantum, null);
}

/** A quantum and then the finer lengths that stand in for it when it cannot be kept, down to an eighth of a beat. */
export function unitsOf(grid: BeatGrid, quantum: number): number[] {
  const finer = [beatsPerBar(grid.signature), 1, 1 / 2, 1 / 4, 1 / 8].filter((beats) => beats < quantum);
  return [quantum, ...finer];
}

/** `value` brought into the range from 0 up to `modulus`. A hair below a multiple counts as on it. */
export function wrap(value: number, modulus: number): number {
  return value - modulus * Math.floor((value + EPSILON) / modulus);
}

/** How far `value` is past the nearest multiple of `modulus`. It is negative if it falls short of it. */
export function pastNearest(value: number, modulus: number): number {
  return wrap(value + modulus / 2, modulus) - modulus / 2;
}

/** Quarter notes since bar 1, as if every bar had been whole, so that an odd bar does not put later ones out of step. */
export function countAt(grid: BeatGrid, position: number): number {
  const { bar, beat } = grid.at(position);
  return (bar - 1) * beatsPerBar(grid.signature) + beat - grid.beatOf(bar);
}
