import type { AudioSync } from '../sync/audio-sync.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Length } from '../time/notation.js';
import type { DeckPlayer } from './deck-player.js';
import { beatsIn, countAt, type Quantum, wrap } from './motion/quantum.js';

/** A deck's grid, or an error that says what needed it. */
export function gridFor(subject: string, { grid }: AudioSync): BeatGrid {
  if (!grid) throw new Error(`${subject} needs a grid; set deck.grid, or use milliseconds`);
  return grid;
}

/**
 * The ends of a loop of a length, from where the song is at `audioTime`, or from where a waiting jump lands. Under a
 * quantum a loop in note lengths starts on the last line of the quantum, or of its own length if that is shorter.
 */
export function loopFromHere(
  deck: AudioSync & { readonly quantum: Quantum | null },
  player: DeckPlayer,
  length: Length,
  audioTime: number,
): [from: number, to: number] {
  const position = player.landingAfter(audioTime);
  if (typeof length === 'number') return [position, position + length];
  const grid = gridFor('A loop in note lengths', deck);
  const beats = length.isBar ? beatsIn('bar', grid) : length.beats;
  const past = deck.quantum ? wrap(countAt(grid, position), Math.min(beats, beatsIn(deck.quantum, grid))) : 0;
  const start = grid.positionOf(Math.max(grid.beatAt(position) - past, grid.beatAt(0)));
  return [Math.max(0, start), grid.after(start, length)];
}
