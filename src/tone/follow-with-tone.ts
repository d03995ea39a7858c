import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { createAlarm } from '../clock/alarm.js';
import type { TimeView } from '../clock/time-view.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { checkSync } from '../sync/check-sync.js';
import { type BeatGrid, momentAt } from '../time/beat-grid.js';
import { beatsPerBar } from '../time/notation.js';
import { Driver } from './driver.js';
import { passagesOf, regionsOf, type TempoRegion } from './passages.js';
import { checkShareable, loadTone, shareContext, type ToneModule } from './share-context.js';
import type { Transport } from './tone-internals.js';
import { keepTicksWhole } from './whole-ticks.js';

/** Options of `followWithTone`. */
export interface ToneOptions {
  /** Tone itself, for a page that loads it by a script tag. Default: the package `tone`. */
  tone?: ToneModule;
}

/** Notes that a stalled page has made later than this (s) are dropped, so that they do not come in a burst. */
const MAX_LATE = 0.05;
/** The Transport is run four times in each look-ahead, but no more often than this (ms). */
const MIN_WAIT = 5;

/** The function that stops each Transport's following. */
const following = new WeakMap<Transport, () => void>();

function follow(sync: AudioSync, transport: Transport): () => void {
  const { context } = transport;
  const driver = new Driver(transport);
  const restoreTicks = keepTicksWhole(transport);
  let grid: BeatGrid | null = null;
  let regions: TempoRegion[] = [];

  function takeGrid(): void {
    if (grid === sync.grid) return;
    grid = sync.grid;
    regions = grid ? regionsOf(grid) : [];
    if (grid) transport.timeSignature = beatsPerBar(grid.signature);
  }

  function rest(position: number): void {
    const { beat, tempo } = momentAt(grid, position);
    driver.rest(beat - (grid?.pickup ?? 0), tempo * sync.rate, sync.stopped ? 'stop' : 'pause');
  }

  function run(): void {
    const view = sync.timeView();
    takeGrid();
    if (sync.state === 'disposed') stop();
    else if (view) play(view);
    else rest(0);
  }

  function play({ playhead }: TimeView): void {
    const from = Math.max(driver.cursor, context.currentTime - MAX_LATE);
    const to = Math.max(from, context.now());
    for (const passage of passagesOf(regions, playhead, from, to)) {
      // One of the user's callbacks may have ended it.
      if (following.get(transport) !== stop) return;
      driver.play(passage);
    }
    const [span] = playhead.spans(to);
    if (span.rate <= 0 || driver.cursor < to - 1e-6) rest(playhead.positionAt(to));
    const willMove = span.rate !== 0 || span.end < Infinity;
    alarm.set(willMove ? Math.max(MIN_WAIT, (context.lookAhead * 1000) / 4) : Infinity);
  }

  const alarm = createAlarm(run);
  const cancel = sync.on('change', run);
  function stop(): void {
    if (following.get(transport) !== stop) return;
    following.delete(transport);
    cancel();
    alarm.dispose();
    restoreTicks();
    driver.dispose();
  }
  following.set(transport, stop);
  run();
  return stop;
}

/**
 * Moves Tone onto the sync's AudioContext, and keeps its Transport on the song's tempo and position, with bar 1 at
 * `0:0:0`. This call loads Tone. Make instruments and sequences once it has resolved.
 *
 * @returns The function that stops the Transport and gives it back. Disposing of the sync does the same, and so does
 * following another one.
 * @throws Rejects if Tone 15 is not installed, and in Firefox, where Tone cannot share a context.
 * @example
 * await followWithTone(sync);
 * const Tone = await import('tone');
 * new Tone.Loop((time) => console.log(time), '4n').start(0);
 */
export async function followWithTone(sync: AudioSync, options: ToneOptions = {}): Promise<() => void> {
  checkSync(sync);
  checkKeys('followWithTone()', options, ['tone']);
  checkShareable(sync.context);
  const tone = options.tone ?? (await loadTone());
  if (!tone.getTransport) throw invalid('tone', "Tone's module, as from import * as Tone from 'tone'", tone);
  shareContext(tone, sync.context);
  const transport = tone.getTransport();
  following.get(transport)?.();
  return follow(sync, transport);
}
