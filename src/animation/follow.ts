import { invalid } from '../check/invalid.js';
import { checkNumber } from '../check/values.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { BeatGrid, type Moment } from '../time/beat-grid.js';

/** What an animation needs of a listener from `beatlock/live`. */
export interface LivePulse {
  /** Where the music is now. `tempo` is 0 while there is no beat. */
  now(): Moment;
  /** Adds a listener, and returns the function that removes it. */
  on(event: 'bpm' | 'stable' | 'beat' | 'lost', listener: () => void): () => void;
}

/** What an animation can follow. */
export type BeatSource = AudioSync | LivePulse;

/** The song position so many ms after the time that is being drawn. */
export type Path = (ms: number) => number;

/**
 * Draws the state at a `performance.now()` time. Returns the ms for which the drawing stays right, 0 if it has to be
 * redone for each frame.
 */
export type Draw = (grid: BeatGrid | null, path: Path, time: number) => number;

/** A timer may ring after the frame that it was meant for, so the last two frames (ms) of a wait are drawn one by one. */
const CLOSE = 35;

/** Returns what reads a source: its grid, and its path from a `performance.now()` time. */
function readerOf(source: BeatSource): (time: number) => [BeatGrid | null, Path] {
  let [meter, counted] = [4, 0];
  return (time) => {
    const { position, beat, beatInBar, tempo } = source.now();
    if ('course' in source) {
      const { course, grid } = source;
      if (!course) return [grid, () => position];
      const { clock, playhead, offset } = course;
      const heard = clock.heardAt(time) - offset;
      // A frozen clock still gives out what it had rendered.
      const last = clock.running ? Infinity : clock.rendered() - offset;
      return [grid, (ms) => playhead.positionAt(Math.min(heard + ms / 1000, last))];
    }
    // Live music is taken to keep its tempo, and the length of its last bar, until the listener says otherwise.
    meter = Math.max(beatInBar, beatInBar < counted ? counted : meter);
    counted = beatInBar;
    const start = position + time - performance.now();
    const pace = tempo || 60;
    const grid = BeatGrid.constant({
      tempo: pace,
      signature: `${meter}/4`,
      pickup: (Math.floor(beat) + 1 + meter - beatInBar) % meter,
      firstBeat: position - (beat * 60_000) / pace,
    });
    return [grid, (ms) => (tempo && beatInBar ? start + ms : position)];
  };
}

/** Calls `draw` now, after each change, and whenever its last drawing runs out. Returns the function that stops it. */
export function follow(source: BeatSource, offset: number, draw: Draw): () => void {
  if (!source?.now) throw invalid('sync', 'an AudioSync or a live listener', source);
  checkNumber('offset', offset, -2000, 2000);
  const read = readerOf(source);
  let timer: ReturnType<typeof setTimeout>;
  let frame = 0;
  const run = (time = performance.now()): void => {
    clearTimeout(timer);
    const [grid, path] = read(time - offset);
    const wait = draw(grid, path, time);
    // What will never move again needs no look until the next event.
    if (path(0) === path(1e9)) return;
    // A frame that has been asked for is otherwise kept: its time may lie before a timer that rang first.
    if (wait < CLOSE) {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(run);
    }
    if (wait) timer = setTimeout(run, wait < CLOSE ? wait + 1 : wait - CLOSE + 5);
  };
  run();
  const events = 'course' in source ? ['change', 'interrupted'] : ['bpm', 'beat', 'lost'];
  const cancels = events.map((event) => (source as LivePulse).on(event as 'beat', () => run()));
  return () => {
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    for (const cancel of cancels) cancel();
  };
}

/** Bars since the first downbeat, fractional. */
export function barsAt(grid: BeatGrid, position: number): number {
  const { bar, beat } = grid.at(position);
  const [start, end] = [bar, bar + 1].map((bar) => grid.beatAt(grid.resolve({ bar, beatInBar: 1 })));
  return bar - 1 + (beat - start) / (end - start);
}
