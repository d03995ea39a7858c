import { invalid } from '../../check/invalid.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { beatsPerBar, parseTiming } from '../../time/notation.js';
import type { PlayheadView } from '../../time/playhead.js';
import { EPSILON } from '../../time/search.js';
import { INSTANT, type Segment, type Span } from '../../time/segment.js';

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

/** A quantum and then the finer lengths that stand in for it when it cannot be kept, down to an eighth of a beat. */
export function grainsOf(grid: BeatGrid, quantum: number): number[] {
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

/** A grid in motion. */
export interface Pulse {
  readonly grid: BeatGrid;
  readonly playhead: PlayheadView;
  /** The rate that it is set to, whether it is playing or not. */
  readonly rate: number;
  /** How many of the follower's beats go to one of its own. */
  readonly factor: number;
  /** Set for live music, whose beats are only estimates. */
  readonly isRough?: boolean;
}

/**
 * The rate at which a song is really playing along a span, or 0 if it is not. A deck says so on each of its spans, since a
 * hand or a brake also moves its record. Nothing else moves unless it plays.
 */
export function playingRateOn(span: Segment & { readonly playingRate?: number }): number {
  return span.playingRate ?? span.rate;
}

/** The span that goes on from an audio time. */
export function spanAt(playhead: PlayheadView, audioTime: number): Span {
  const [span] = playhead.spans(audioTime + 2 * INSTANT);
  return span;
}

/** Whether a song is really playing at an audio time, or stands still and has been told when to start. */
export function playsOrStarts({ playhead }: Pick<Pulse, 'playhead'>, audioTime: number): boolean {
  const span = spanAt(playhead, audioTime);
  const next = !span.rate && span.end < Infinity ? spanAt(playhead, span.end) : span;
  return playingRateOn(next) > 0;
}
