// Gives planned items the `Tick` objects that callbacks are passed.
import { type BeatGrid, momentAt } from '../time/beat-grid.js';
import type { Pending } from './agenda.js';
import type { Tick } from './cue.js';
import type { Mark } from './lay-out.js';

/** Gives an item a new tick, and the means to abort that tick's signal. `late` is in ms. */
export function makeTick(item: Pending, mark: Mark, grid: BeatGrid | null, late: number): Tick {
  const { position, beat, bar, beatInBar } = momentAt(grid, mark.position);
  const { index } = mark;
  const audioTime = Math.max(0, item.time);
  item.cancel = new AbortController();
  item.tick = { position, index, beat, bar, beatInBar, audioTime, late, skipped: 0, signal: item.cancel.signal };
  return item.tick;
}

/** If an item is among those that were postponed, it takes that one's tick at its own time, and that one leaves the list. */
export function resumeTick(item: Pending, { cue, index }: Mark, postponed: Pending[]): Tick | undefined {
  const place = postponed.findIndex(({ mark }) => mark?.cue === cue && mark.index === index);
  if (place < 0) return;
  const [earlier] = postponed.splice(place, 1);
  item.tick = earlier.tick;
  item.cancel = earlier.cancel;
  return Object.assign(item.tick as Tick, { audioTime: Math.max(0, item.time) });
}
