import { invalid } from '../../check/invalid.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { beatsPerBar, parseTiming } from '../../time/notation.js';
import type { PlayheadView } from '../../time/playhead.js';
import { EPSILON } from '../../time/search.js';
import { audioTimeAlong, positionAlong } from '../../time/segment.js';

/** A musical length that things are lined up to: a beat, a bar, a phrase of four bars, or a note length. */
export type Quantum = 'beat' | 'bar' | 'phrase' | `${number}/${number}`;

/** A quantum in quarter notes. Throws if it is not one. */
export function beatsIn(quantum: Quantum, grid: BeatGrid | null): number {
  if (quantum === 'beat') return 1;
  if (quantum === 'bar' || quantum === 'phrase') return beatsPerBar(grid?.signature) * (quantum === 'bar' ? 1 : 4);
  const length = typeof quantum === 'string' && quantum.includes('/') ? parseTiming('quantum', quantum) : 0;
  if (typeof length === 'object') return length.beats;
  throw invalid('quantum', "'beat', 'bar', 'phrase' or a note length such as '1/8'", quantum);
}

/** `value` brought into the range from 0 up to `modulus`. A hair below a multiple counts as on it. */
export function wrap(value: number, modulus: number): number {
  return value - modulus * Math.floor((value + EPSILON) / modulus);
}

/** Quarter notes since bar 1, as if every bar had been whole, so that an odd bar does not put later ones out of step. */
export function countAt(grid: BeatGrid, position: number): number {
  const { bar, beat } = grid.at(position);
  return (bar - 1) * beatsPerBar(grid.signature) + beat - grid.beatOf(bar);
}

/** A grid in motion. */
export interface Pulse {
  readonly grid: BeatGrid;
  readonly playhead: PlayheadView;
  /** The rate at which it runs when left alone. */
  readonly rate: number;
  /** How many of the follower's beats go to one of its own. */
  readonly factor: number;
}

/** A loop that is shorter than the quantum may never reach the phase; this many passes show that. */
const MAX_SPANS = 64;

/** The first audio time from `after` on at which a pulse is `phase` beats into a quantum, or undefined if none is in sight. */
export function timeOfPhase(pulse: Pulse, after: number, phase: number, quantum: number): number | undefined {
  const { grid, playhead, factor } = pulse;
  let passes = 0;
  for (const span of playhead.spans(after)) {
    if (span.arrival && ++passes > MAX_SPANS) return;
    if (span.rate <= 0) continue;
    const from = positionAlong(span, Math.max(span.audioTime, after));
    const beats = wrap(phase - countAt(grid, from) * factor, quantum) / factor;
    const time = audioTimeAlong(span, grid.positionOf(grid.beatAt(from) + beats));
    if (time < span.end - EPSILON) return Math.max(after, time);
  }
}
