import type { TimeSource } from '../clock/time-view.js';
import { whenAborted } from '../loading/signals.js';
import type { Preparation } from '../playback/player.js';
import type { BeatGrid, Moment } from '../time/beat-grid.js';
import { gridThrough } from '../time/grid-through.js';

/** What is used of a live listener. */
export interface Listener extends TimeSource {
  readonly state: string;
  now(): Moment;
}

/** A grid is replaced only if it is out by more than this (ms), at one of the next two beats. */
const TOLERANCE = 1;

/** Where a song is as heard now, and how fast it is going. */
type PositionAndRate = { position: number; rate: number };

/** The grid that goes on from what a listener hears now, laid on a song's positions. Null while it has no pulse. */
function gridAt(
  listener: Listener,
  whereIs: (heard: Moment) => PositionAndRate,
): { grid: BeatGrid; beat: number } | null {
  const heard = listener.now();
  const live = heard.tempo ? listener.timeView()?.grid : null;
  if (!live) return null;
  const { position, rate } = whereIs(heard);
  const [start, end] = [heard.bar, heard.bar + 1].map((bar) => live.beatAt(live.resolve({ bar, beatInBar: 1 })));
  const meter = Math.max(1, Math.round(end - start));
  return { grid: gridThrough({ ...heard, position, tempo: live.tempo / rate }, meter), beat: Math.floor(heard.beat) };
}

function agree(a: BeatGrid, b: BeatGrid, beat: number): boolean {
  const [first, second] = [a, b].map((grid) => grid.at(grid.positionOf(beat)));
  return Math.abs(first.position - second.position) < TOLERANCE && first.beatInBar === second.beatInBar;
}

/**
 * Keeps a song's grid on what a listener hears, until `signal` aborts or the user sets a grid of their own. While the
 * listener has no pulse, the song has no grid.
 */
export function feedGrid(
  listener: Listener,
  { song, signal }: { song: Pick<Preparation['song'], 'grid' | 'layOut'>; signal: AbortSignal },
  whereIs: (heard: Moment) => PositionAndRate,
): void {
  let fed = song.grid;
  function update(): void {
    if (song.grid !== fed) return;
    const { grid = null, beat = 0 } = gridAt(listener, whereIs) ?? {};
    const old = fed;
    if (grid && old ? [beat + 1, beat + 2].every((each) => agree(grid, old, each)) : grid === old) return;
    fed = grid;
    song.layOut(grid);
  }
  whenAborted(signal, listener.on('change', update));
  update();
}
