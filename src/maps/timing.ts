import { BeatGrid } from '../time/beat-grid.js';
import type { GridChange } from '../time/grid-data.js';
import type { Signature } from '../time/notation.js';
import { TempoMap } from '../time/tempo-map.js';
import { checkCount } from './file.js';
import type { Warn } from './warnings.js';

/** A file's own account of its beats, in any order. Unlike a grid's, its tempos may be any number above 0. */
export interface ChartTiming {
  readonly firstBeat: number;
  readonly changes: readonly GridChange[];
}

/** The tempos that a grid holds. Charts go beyond both, for effect. */
const [SLOWEST, FASTEST] = [1, 10_000];
/** A faster tempo is played in steps of this many ms, so no beat within it is further than that from its place. */
const FAST_STEP = 5;
/** A stop this many beats before a beat delays that beat, where one on it would delay only what follows. */
export const JUST_BEFORE = 1e-5;

const inOrder = (changes: readonly GridChange[]): GridChange[] => [...changes].sort((a, b) => a.beat - b.beat);

/** Gives the song position of any beat, exactly. */
export function positionsOf({ firstBeat, changes }: ChartTiming): (beat: number) => number {
  const map = new TempoMap({ firstBeat, changes: inOrder(changes) });
  return (beat) => map.positionOf(beat);
}

/**
 * Adds stops or skips to `changes`, so that the beats from `from` to `to` last as long as they would at `tempo`, which
 * is too slow or too fast for a grid to hold.
 */
function makeUp(from: number, to: number, tempo: number, changes: GridChange[]): void {
  const ms = ((to - from) * 60_000) / tempo;
  const steps = Math.ceil(tempo < SLOWEST ? to - from : ms / FAST_STEP);
  const length = (to - from) / steps;
  for (let step = 0; step < steps; step++) {
    const start = from + step * length;
    const played = (length * FASTEST) / tempo;
    const stop = ms / steps - (length * 60_000) / SLOWEST;
    const change =
      tempo < SLOWEST ? { beat: start + length / 2, stop } : { beat: start + played, skip: length - played };
    checkCount(changes.push(change));
  }
}

/** The grid of a timing. A tempo that is too fast for one is made up for by skips, and one too slow by stops. */
export function gridOf({ firstBeat, changes }: ChartTiming, warn: Warn): BeatGrid {
  const ordered = inOrder(changes);
  const held = (tempo: number): number => Math.max(SLOWEST, Math.min(FASTEST, tempo));
  const makeUps: GridChange[] = [];
  let [tempo, landing] = [0, 0];
  for (const [i, change] of ordered.entries()) {
    tempo = change.tempo ?? tempo;
    landing = Math.max(landing, change.beat + (change.skip ?? 0));
    if (landing < ordered[i + 1]?.beat && tempo !== held(tempo)) makeUp(landing, ordered[i + 1].beat, tempo, makeUps);
  }
  if (tempo !== held(tempo)) warn(`the last tempo is ${tempo} BPM; the grid goes on at ${held(tempo)}, its limit`);
  const within = ordered.map((change) => (change.tempo ? { ...change, tempo: held(change.tempo) } : change));
  return BeatGrid.fromChanges(within.concat(makeUps), { firstBeat });
}

/** A signature's change, or none if the numbers are no signature. That moves no beat, so it is only a warning. */
export function signatureAt(beat: number, count: number, note: number, warn: Warn, line?: number): GridChange[] {
  const signature: Signature = `${count}/${note}`;
  const isCount = Number.isInteger(count) && count >= 1 && count <= 1e6;
  if (isCount && [1, 2, 4, 8, 16, 32, 64].includes(note)) return [{ beat, signature }];
  warn(`${signature} at beat ${beat} is no time signature, and was passed over; bar lines after it may be out`, line);
  return [];
}
