import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Judge } from 'beatlock/game';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runningContext, urlOf, watched } from '../support/browser.js';
import { clickWav } from '../support/signals.js';
import { newContext } from './live/support.js';

const song = () => urlOf(clickWav({ ms: 20_000, every: 100, sampleRate: 8000 }));

describe.each([
  ['a decoded song', AudioSync, song, {}],
  ['a stream', AudioSync, song, { stream: true }],
  ['an element', AudioSync, () => new Audio(song()), {}],
  ['a deck', Deck, song, {}],
])('the time view of %s', (_name, Kind, source, settings) => {
  test("is in its context's audio time, agrees with at(), and can be had in another context's", async () => {
    const [context, other] = [await runningContext(), newContext()];
    const { sync, hear } = watched(source(), { ...settings, tempo: 120, interval: 100, offset: 30 }, true, Kind);
    expect(sync.timeView()).toBe(null);
    await hear(6);
    const now = performance.now();
    for (const [view, { currentTime }] of [
      [sync.timeView(), context],
      [sync.timeView(other), other],
    ]) {
      const audioTime = view.audioTimeAt(now);
      expect(Math.abs(currentTime - audioTime)).toBeLessThan(0.4);
      expect(view.playhead.positionAt(audioTime)).toBeCloseTo(sync.at(now).position, -1);
      const [run] = view.playhead.runs(audioTime + 1, audioTime + 2);
      expect([run.to - run.from, view.grid]).toEqual([expect.closeTo(1000, 3), sync.grid]);
      expect(run.audioTimeOf(run.from)).toBeCloseTo(audioTime + 1, 6);
    }
  });

  test('lets a Judge judge, and miss', async () => {
    const { sync } = watched(source(), settings, true, Kind);
    const judge = new Judge(sync, { notes: [{ at: 300 }, { at: 1500 }] });
    onTestFinished(() => judge.dispose());
    const missed = await new Promise((resolve) => judge.on('miss', resolve));
    await expect.poll(() => sync.now().position).toBeGreaterThan(1400);
    const now = performance.now();
    const hit = judge.hit(now + 1500 - sync.at(now).position);
    expect([missed.position, hit.position, Math.abs(hit.error) < 10]).toEqual([300, 1500, true]);
  });
});
