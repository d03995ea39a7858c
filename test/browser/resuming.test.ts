import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { expect, test } from 'vitest';
import { outputClockOf } from '../../src/clock/output-clock.js';
import { clickBuffer, next, runningContext, sleep, watched } from '../support/browser.js';

test.each([AudioSync, Deck])('%o raises play before the ticks that a resumed context has reached', async (Kind) => {
  const context = await runningContext();
  const { sync, events, hear } = watched(clickBuffer(60_000, 500), { interval: 20 }, true, Kind);
  await hear(1);
  context.suspend();
  await next(sync, 'interrupted');
  const frozenAt = context.currentTime;
  sync.cue({ interval: 20, onBeat: (...args) => args[4].audioTime > frozenAt && events.push('tick') });
  // Ticks that were rendered before the suspension are still heard after it.
  await expect.poll(() => outputClockOf(context).heard()).toBe(frozenAt);
  await sleep(100);
  events.length = 0;

  context.resume();
  // The page is busy while the sound starts, so ticks are due by the time that it learns of that.
  const giveUpAt = performance.now() + 5000;
  while (context.currentTime < frozenAt + 0.3 && performance.now() < giveUpAt);
  await expect.poll(() => events).toEqual(expect.arrayContaining(['play', 'tick']));
  expect(events[0]).toBe('play');
});
