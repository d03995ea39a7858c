import { invalid } from '../check/invalid.js';
import { checkNumber } from '../check/values.js';
import type { TimeSource } from '../clock/time-view.js';
import { configuration, type ManualEngine } from '../configure/configure.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { type LivePulse, timeSourceOf } from './live-pulse.js';

/** What an animation can follow. */
export type BeatSource = AudioSync | LivePulse | (TimeSource & Pick<LivePulse, 'now'>);

/** The song position so many ms after the time that is being drawn. */
export type Path = (ms: number) => number;

/**
 * Draws the state at a `performance.now()` time. Returns the ms for which the drawing stays right, 0 if it has to be
 * redone for each frame.
 */
export type Draw = (grid: BeatGrid | null, path: Path, time: number) => number;

/** A timer may ring after the frame that it was meant for, so the last two frames (ms) of a wait are drawn one by one. */
const CLOSE = 35;

/** Under a manual clock time stands still between two advances, so each gets one drawing that does not move. */
function followAdvances(source: BeatSource, offset: number, draw: Draw, clock: ManualEngine): () => void {
  const music = timeSourceOf(source);
  const run = (): void => {
    const view = music.timeView();
    const position = view ? view.playhead.positionAt(view.audioTimeAt() - offset / 1000) : source.now().position;
    draw(view?.grid ?? null, () => position, 0);
  };
  const cancels = [music.on('change', run), clock.onAdvance(run)];
  run();
  return () => {
    for (const cancel of cancels) cancel();
  };
}

/** Calls `draw` now, after each change, and whenever its last drawing runs out. Returns the function that stops it. */
export function follow(source: BeatSource, offset: number, draw: Draw): () => void {
  if (!source?.now) throw invalid('sync', 'an AudioSync or a live listener', source);
  checkNumber('offset', offset, -2000, 2000);
  if (configuration.clock) return followAdvances(source, offset, draw, configuration.clock);
  const music = timeSourceOf(source);
  let timer: ReturnType<typeof setTimeout>;
  let frame = 0;
  const run = (time = performance.now()): void => {
    clearTimeout(timer);
    const view = music.timeView();
    const path: Path = (ms) =>
      view ? view.playhead.positionAt(view.audioTimeAt(time - offset + ms)) : source.now().position;
    const wait = draw(view?.grid ?? null, path, time);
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
  const cancel = music.on('change', () => run());
  return () => {
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    cancel();
  };
}
