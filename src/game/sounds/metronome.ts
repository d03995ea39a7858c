import { createAlarm } from '../../clock/alarm.js';
import { playbackContext } from '../../page/page-audio.js';
import type { AudioSync } from '../../sync/audio-sync.js';
import { onLater } from '../../sync/on-later.js';
import { movesAfter } from '../../time/playhead.js';
import { EPSILON } from '../../time/search.js';
import { counts } from '../lines.js';
import type { Clip } from './bank.js';
import type { Voice } from './types.js';
import { soonest, upcoming } from './upcoming.js';

/** Clicks are handed to the context this far (s) ahead, so that they keep time on a busy page. */
const AHEAD = 0.6;
/** How often (ms) more clicks are handed over. */
const REFILL = 200;
/** A count-in starts this far (s) ahead, so that its first click is not lost to a slow frame. */
const COUNT_IN_LEAD = 0.2;
/** How much (s) sooner than planned that click may fall, since a stream's clock is an estimate. */
const EARLY = 0.05;
/** Clicks closer than this (s) are the same one, seen again after a small correction of the clock. */
const SAME = 0.02;
/** The length (s) of the built-in click, and the time constant with which it dies away. */
const CLICK_LENGTH = 0.04;
const CLICK_DECAY = 0.006;

/** A short pitched click that starts at its peak. */
export function clickOf({ sampleRate }: BaseAudioContext, hertz: number): Clip {
  const buffer = new AudioBuffer({ length: Math.round(CLICK_LENGTH * sampleRate), sampleRate });
  const wave = (time: number): number => Math.cos(2 * Math.PI * hertz * time) * Math.exp(-time / CLICK_DECAY);
  buffer.getChannelData(0).set(Array.from({ length: buffer.length }, (_, i) => wave(i / sampleRate)));
  return { buffer, start: 0, length: CLICK_LENGTH, options: {} };
}

/** The audio time before which a metronome does not click, and the song position at which it falls silent. */
export interface ClickRange {
  readonly notBefore: number;
  readonly until: number;
}

/** Sends the song back by whole bars from its next counted note, and starts it. Returns the range of those bars. */
export function countIn(sync: AudioSync, bars: number): ClickRange {
  const grid = sync.timeView()?.grid;
  if (!grid) throw new Error('A count-in needs a loaded song with a grid; await sync.ready first');
  // Where the song has been sent, which may not be heard yet.
  const entry = counts(grid, sync.sound.seek() * 1000);
  const { bar, beat } = grid.at(entry);
  const [start, end] = [bar, bar + 1].map((each) => grid.beatOf(each));
  const from = grid.positionOf(beat - bars * (end - start));
  // A media element's playhead shows no start in advance, so where there is only silence it is set moving at once.
  const runUp = from < 0 ? 1000 * COUNT_IN_LEAD * sync.rate : 0;
  const first = playbackContext().currentTime + COUNT_IN_LEAD;
  sync.pause();
  sync.seek(from - runUp);
  if (runUp) sync.play();
  else sync.playAt(first);
  return { notBefore: first - EARLY, until: entry };
}

/** Clicks on each counted note. One that is to fall silent also ends with a seek or a stop. Returns the function that stops it. */
export function startMetronome(
  sync: AudioSync,
  click: (accent: boolean, audioTime: number) => Voice,
  { notBefore, until }: ClickRange,
): () => void {
  const context = playbackContext();
  let clicks: Voice[] = [];
  /** Cancels the clicks that can still be taken back. */
  const withdraw = (from: number): void => {
    for (const voice of clicks) if ((voice.audioTime as number) >= from) voice.stop();
  };

  function refill(start = soonest(context)): void {
    const view = sync.timeView();
    let over = false;
    clicks = clicks.filter(({ state }) => state === 'scheduled' || state === 'playing');
    const from = Math.max(start, notBefore, (clicks.at(-1)?.audioTime ?? -Infinity) + SAME);
    for (const { position, audioTime } of upcoming(view, counts, from, start + AHEAD)) {
      over = position >= until - EPSILON;
      if (over) break;
      clicks.push(click(view?.grid?.at(position).beatInBar === 1, audioTime));
    }
    if (over && !clicks.length) stop();
    else alarm.set(view && movesAfter(view.playhead, view.audioTimeAt()) ? REFILL : Infinity);
  }

  const alarm = createAlarm(refill);
  const cancel = sync.on('change', () => {
    if (sync.state === 'disposed') return stop();
    const start = soonest(context);
    withdraw(start);
    refill(start);
  });
  const cancelEnding = onLater(sync, until < Infinity ? ['seek', 'stop'] : [], stop);
  function stop(): void {
    cancel();
    cancelEnding();
    alarm.dispose();
    withdraw(context.currentTime);
  }
  refill();
  return stop;
}
