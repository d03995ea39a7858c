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
export type PositionIn = (ms: number) => number;

/**
 * Draws the state at a `performance.now()` time. Returns the ms for which the drawing stays right, 0 if it has to be
 * redone for each frame.
 */
export type Draw = (grid: BeatGrid | null, positionIn: PositionIn, time: number) => number;

/** A timer may ring after the frame that it was meant for, so the last two frames (ms) of a wait are drawn one by one. */
const CLOSE = 35;
/** Further ahead (ms) than anything that is planned: eleven days. */
const FAR_AHEAD = 1e9;

/** Under a manual clock time stands still between two advances, so each gets one drawing that does not move. */
function drawAtEachAdvance(source: BeatSource, offset: number, draw: Draw, clock: ManualEngine): () => void {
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
export function keepDrawn(source: BeatSource, offset: number, draw: Draw): () => void {
  if (!source?.now) throw invalid('sync', 'an AudioSync or a live listener', source);
  checkNumber('offset', offset, -2000, 2000);
  if (configuration.clock) return drawAtEachAdvance(source, offset, draw, configuration.clock);
  const music = timeSourceOf(source);
  let timer: ReturnType<typeof setTimeout>;
  let frame = 0;
  const run = (time = performance.now()): void => {
    clearTimeout(timer);
    const view = music.timeView();
    const positionIn: PositionIn = (ms) =>
      view ? view.playhead.positionAt(view.audioTimeAt(time - offset + ms)) : source.now().position;
    const wait = draw(view?.grid ?? null, positionIn, time);
    // A song that is at rest for good needs no drawing until its next `change` event.
    if (positionIn(0) === positionIn(FAR_AHEAD)) return;
    // A frame that was asked for earlier is cancelled only to be replaced. It must still be drawn if a timer rings first,
    // because its time may lie before that timer's.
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
