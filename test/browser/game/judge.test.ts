import { BeatGrid } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Judge, Sounds } from 'beatlock/game';
import { expect, onTestFinished, test } from 'vitest';
import { clickBuffer, next, runningContext, sleep, urlOf, watched } from '../../support/browser.js';
import { clickWav } from '../../support/signals.js';

function judged(source, options, settings = {}) {
  const { sync } = watched(source, { tempo: 120, ...settings });
  const judge = new Judge(sync, options);
  const log = [];
  for (const event of ['hit', 'miss']) judge.on(event, (judgement) => log.push(judgement));
  onTestFinished(() => judge.dispose());
  return { sync, judge, log };
}

/** The `performance.now()` time at which a position is heard, once the song is moving. */
async function timeOf(sync, position) {
  await expect.poll(() => sync.now().position).toBeGreaterThan(0);
  const now = performance.now();
  return now + (position - sync.at(now).position) / sync.rate;
}

test('a real event that a busy page handles 100 ms late is rated by when it happened', async () => {
  const { sync } = watched(null);
  sync.play();
  await timeOf(sync, 0);
  const busy = new Judge(sync, { notes: [{ at: sync.now().position + 1000 }], windows: { any: 2000 } });
  const event = new KeyboardEvent('keydown');
  while (performance.now() < event.timeStamp + 100);
  const { error, position } = busy.hit(event);
  expect(error).toBeCloseTo(sync.at(event.timeStamp).position - position, 0);
  expect(sync.now().position - position - error).toBeGreaterThan(50);
  expect(busy.hit(new KeyboardEvent('keydown', { repeat: true }))).toBeNull();
  expect(busy.score).toMatchObject({ strays: 0, combo: 1 });
  busy.reset();
  expect(busy.score.combo).toBe(0);
});

test('a stall longer than the grace does not turn a queued hit into a miss', async () => {
  const { sync, judge, log } = judged(null, { notes: [{ at: 1000 }], windows: { any: 100 }, grace: 0 });
  sync.play();
  const due = await timeOf(sync, 1000);
  await expect.poll(() => sync.now().position).toBeGreaterThan(500);
  while (performance.now() < due + 400);
  // As the browser does with input, it is queued behind the task that stalled.
  await sleep(0);
  judge.hit(performance.now() - (sync.now().position - 1000));
  expect(log.map(({ rating }) => rating)).toEqual(['any']);
});

test('misses are raised as notes pass, and the end comes after the last', async () => {
  const notes = [{ at: 100, kind: 'first' }, { at: 'bar 1 beat 2' }, { at: 590, lane: 3 }];
  const { sync, judge, log } = judged(clickBuffer(600, 100), { notes });
  sync.play();
  const score = await next(judge, 'end');
  expect(log.map(({ note }) => note)).toEqual(notes);
  expect(log[0].note).toBe(notes[0]);
  expect(score).toMatchObject({ accuracy: 0, counts: { miss: 3 } });
  expect(judge.hit(performance.now())).toBeNull();
});

test("the player's offset and the sync's are both taken off, in real ms", async () => {
  const { sync, judge } = judged(null, { notes: [{ at: 2000 }], offset: 300 }, { offset: 50 });
  sync.rate = 0.5;
  sync.play();
  expect(judge.hit((await timeOf(sync, 2000)) + 320).error).toBeCloseTo(20, 0);
});

test('it follows the sync to another song, and ends with it', async () => {
  const { sync, judge, log } = judged(null, { notes: [{ at: 'bar 1 beat 2' }] });
  await sync.init(clickBuffer(400, 100), { tempo: 600 }, true);
  await next(judge, 'end');
  expect(log.map(({ position }) => position)).toEqual([100]);
  sync.dispose();
  expect(judge.hit(performance.now())).toBeNull();
});

test.each([
  ['a deck that stretches', () => watched(clickBuffer(1500, 100), {}, false, Deck).sync],
  ['a stream', () => watched(urlOf(clickWav({ ms: 1500, every: 100 })), { stream: true }).sync],
])('on %s, each note comes once, and a sound keeps to the grid', async (_name, make) => {
  await runningContext();
  const sync = make();
  await sync.ready;
  sync.grid = BeatGrid.constant({ tempo: 300 });
  sync.rate = 1.25;
  const judge = new Judge(sync, { every: '1/8', misses: true });
  const sounds = new Sounds(sync, { tick: clickBuffer(10, 100) });
  onTestFinished(() => sounds.dispose());
  const [missed, due] = [[], []];
  judge.on('miss', ({ position }) => missed.push(position));
  sync.cue({ at: 'bar 2', catchUp: true, onBeat: (...args) => due.push(args[4].audioTime) });
  sync.seek(50);
  sync.play();
  const voice = sounds.play('tick', { at: 'bar' });
  await next(judge, 'end');
  expect(missed).toEqual(Array.from({ length: 14 }, (_, i) => 100 * (i + 1)));
  expect(voice.state).toBe('ended');
  // A stream's clock is an estimate. This tells one beat from the next.
  expect(Math.abs(voice.audioTime - due[0])).toBeLessThan(0.08);
});

test('bad options and inputs are named', () => {
  const { sync, judge } = judged(null, {});
  expect(() => new Judge(sync, { notes: [{ time: 1 }] })).toThrow(/notes\[0\]\.at must be/);
  expect(() => new Judge(sync, { notes: [{ at: 'bar 1 beat 9' }] })).toThrow(/within 4\/4/);
  expect(() => new Judge(sync, { window: {} })).toThrow(/did you mean 'windows'/);
  expect(() => new Judge(sync, { windows: { miss: 200 } })).toThrow(/cannot have 'miss'/);
  expect(() => new Judge(sync, { every: 0 })).toThrow(/at least 1 ms/);
  expect(() => new Judge({})).toThrow(/an AudioSync/);
  expect(() => judge.hit(Date.now())).toThrow(/performance\.now/);
});
