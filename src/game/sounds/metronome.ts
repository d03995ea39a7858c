import { createAlarm } from '../../clock/alarm.js';
import type { AudioSync } from '../../sync/audio-sync.js';
import { EPSILON } from '../../time/search.js';
import { counts } from '../lines.js';
import { movesAfter } from '../runs.js';
import type { Clip } from './bank.js';
import type { Voice } from './types.js';
import { soonest, upcoming } from './upcoming.js';

/** Clicks are handed to the context this far (s) ahead, so that they keep time on a busy page. */
const AHEAD = 0.6;
/** The ms between two handings. */
const REFILL = 200;
/** A count-in starts this far (s) ahead, so that its first click is not lost to a slow frame. */
const COUNT_IN_LEAD = 0.2;
/** Clicks closer than this (s) are the same one, seen again after a small correction of the clock. */
const SAME = 0.02;

/** A short pitched click that starts at its peak. */
export function clickOf({ sampleRate }: BaseAudioContext, hertz: number): Clip {
  const [length, decay] = [0.04, 0.006];
  const buffer = new AudioBuffer({ length: Math.round(length * sampleRate), sampleRate });
  const wave = (time: number): number => Math.cos(2 * Math.PI * hertz * time) * Math.exp(-time / decay);
  buffer.getChannelData(0).set(Array.from({ length: buffer.length }, (_, i) => wave(i / sampleRate)));
  return { buffer, start: 0, length, options: {} };
}

/** Sends the song back by whole bars from its next counted note, and starts it. Returns that note's position. */
export function countIn(sync: AudioSync, bars: number): number {
  const { grid, course } = sync;
  if (!grid || !course) throw new Error('A count-in needs a loaded song with a grid; await sync.ready first');
  // Where the song has been sent, which may not be heard yet.
  const entry = counts(grid, sync.sound.seek() * 1000);
  const { bar, beat } = grid.at(entry);
  const [start, end] = [bar, bar + 1].map((each) => grid.beatAt(grid.resolve({ bar: each, beatInBar: 1 })));
  sync.pause();
  sync.seek(grid.positionOf(beat - bars * (end - start)));
  sync.playAt(sync.context.currentTime + COUNT_IN_LEAD);
  return entry;
}

/** Clicks on each counted note, until the song position `until`. Returns the function that stops it. */
export function startMetronome(
  sync: AudioSync,
  click: (accent: boolean, audioTime: number) => Voice,
  until: number,
): () => void {
  const { context } = sync;
  let clicks: Voice[] = [];
  let begun = false;
  /** Cancels the clicks that can still be taken back. */
  const withdraw = (from: number): void => {
    for (const voice of clicks) if ((voice.audioTime as number) >= from) voice.stop();
  };

  function refill(start = soonest(context)): void {
    const { course, grid } = sync;
    let over = false;
    clicks = clicks.filter(({ state }) => state === 'scheduled' || state === 'playing');
    const from = Math.max(start, (clicks.at(-1)?.audioTime ?? -Infinity) + SAME);
    for (const { position, audioTime } of upcoming(sync, counts, from, start + AHEAD)) {
      // The song may still be past `until` for the moment before a count-in's seek takes effect.
      over = begun && position >= until - EPSILON;
      if (over) break;
      if (position >= until - EPSILON) continue;
      begun = true;
      clicks.push(click(grid?.at(position).beatInBar === 1, audioTime));
    }
    if (over && !clicks.length) stop();
    else alarm.set(course && movesAfter(course.playhead, course.clock.rendered()) ? REFILL : Infinity);
  }

  const alarm = createAlarm(refill);
  const cancel = sync.on('change', () => {
    if (sync.state === 'disposed') return stop();
    const start = soonest(context);
    withdraw(start);
    refill(start);
  });
  function stop(): void {
    cancel();
    alarm.dispose();
    withdraw(context.currentTime);
  }
  refill();
  return stop;
}
