import { BeatGrid } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Judge, Sounds } from 'beatlock/game';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createAlarm } from '../../../src/clock/alarm.js';
import { clickBuffer, next, runningContext, urlOf, watched } from '../../support/browser.js';
import { pacedContext } from '../../support/paced-context.js';
import { clickWav } from '../../support/signals.js';

function judged(source, options, settings = {}) {
  const { sync } = watched(source, { tempo: 120, ...settings });
  const judge = new Judge(sync, options);
  const log = [];
  for (const event of ['hit', 'miss']) judge.on(event, (judgement) => log.push(judgement));
  onTestFinished(() => judge.dispose());
  return { sync, judge, log };
}

/** Runs `act` with the page's time stopped. The output clock then takes no new reading, so all that `act` asks agrees. */
async function inOneInstant(act) {
  const now = performance.now();
  const spy = vi.spyOn(performance, 'now').mockReturnValue(now);
  try {
    return await act();
  } finally {
    spy.mockRestore();
  }
}

/** The `performance.now()` time at which a song that is moving passes a position. */
function timeOf(sync, position) {
  const now = performance.now();
  return now + (position - sync.at(now).position) / sync.rate;
}

/** Starts a song, and keeps the page busy until it has been heard up to a position. */
async function playAndStall(sync, position) {
  await runningContext();
  await sync.ready;
  sync.play();
  await next(sync, 'play');
  while (sync.now().position < position);
}

test('a real event that a busy page handles 100 ms late is rated by when it happened', async () => {
  const { sync, judge } = judged(null, { notes: [{ at: 2000 }], windows: { any: 2000 } });
  await playAndStall(sync, 200);
  const event = new KeyboardEvent('keydown');
  while (sync.now().position < sync.at(event.timeStamp).position + 100 || performance.now() < event.timeStamp + 100);
  const [{ error }, then] = await inOneInstant(() => [judge.hit(event), sync.at(event.timeStamp)]);
  expect(error).toBeCloseTo(then.position - 2000, 2);
  expect(judge.hit(new KeyboardEvent('keydown', { repeat: true }))).toBeNull();
  expect(judge.score).toMatchObject({ strays: 0, combo: 1 });
  judge.reset();
  expect(judge.score.combo).toBe(0);
});

test.each([
  ['first in the queue', () => {}],
  ['behind other input', (judge) => judge.hit(performance.now(), 'another lane')],
])('a stall longer than the grace does not make a miss of a hit that is %s', async (_name, handleOthers) => {
  const { sync, judge, log } = judged(null, { notes: [{ at: 1000 }], windows: { any: 100 }, grace: 0 });
  await playAndStall(sync, 1400);
  handleOthers(judge);
  // The worst order: the judge's alarm rings first, and the input comes behind it.
  for (const until = performance.now() + 2; performance.now() < until; );
  await new Promise((resolve) => {
    const alarm = createAlarm(resolve);
    onTestFinished(() => alarm.dispose());
    alarm.set(0);
  });
  await inOneInstant(() => judge.hit(timeOf(sync, 1000)));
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

test("a hold that lasts to the song's end, or beyond, is judged there and let go", async () => {
  await pacedContext();
  const notes = [400, 900].map((duration, lane) => ({ at: 200, lane, duration }));
  const { sync, judge, log } = judged(clickBuffer(600, 100), { notes, windows: { any: 2000 }, grace: 0 });
  sync.play();
  await next(sync, 'play');
  await inOneInstant(() => notes.map(({ lane }) => judge.hit(performance.now(), lane)));
  await next(judge, 'end');
  expect(log.map(({ rating, part }) => `${rating} ${part}`)).toEqual(['any head', 'any head', 'any tail', 'any tail']);
  expect([judge.holding(0), judge.holding(1)]).toEqual([null, null]);
});

test("the player's offset and the sync's are both taken off, in real ms", async () => {
  const { sync, judge } = judged(null, { notes: [{ at: 2000 }], offset: 300 }, { offset: 50 });
  sync.rate = 0.5;
  await playAndStall(sync, 100);
  const { error } = await inOneInstant(() => judge.hit(timeOf(sync, 2000) + 320));
  expect(error).toBeCloseTo(20, 2);
});

test('it follows the sync to another song, and ends with it', async () => {
  const { sync, judge, log } = judged(null, { notes: [{ at: 'bar 1 beat 2' }] });
  await sync.init(clickBuffer(400, 100), { tempo: 600 }, true);
  await next(judge, 'end');
  expect(log.map(({ position }) => position)).toEqual([100]);
  sync.dispose();
  expect(judge.hit(performance.now())).toBeNull();
});

/** Plays a song of 1.5 s fast and from 50 ms, and gives the eighths that were missed. `started` is called as it starts. */
async function eighthsMissed(sync, started = () => {}) {
  await sync.ready;
  sync.grid = BeatGrid.constant({ tempo: 300 });
  sync.rate = 1.25;
  const judge = new Judge(sync, { every: '1/8', misses: true });
  const missed = [];
  judge.on('miss', ({ position }) => missed.push(position));
  sync.seek(50);
  sync.play();
  started();
  await next(judge, 'end');
  return missed;
}
const EIGHTHS = Array.from({ length: 14 }, (_, i) => 100 * (i + 1));

function tickOn(sync) {
  const sounds = new Sounds(sync, { tick: clickBuffer(10, 100) });
  onTestFinished(() => sounds.dispose());
  return sounds;
}

test('on a deck that stretches, each note comes once, and a sound keeps to the grid', async () => {
  await pacedContext();
  const { sync } = watched(clickBuffer(1500, 100), {}, false, Deck);
  const [sounds, due, voices] = [tickOn(sync), [], []];
  sync.cue({ at: 'bar 2', onSchedule: ({ audioTime }) => due.push(audioTime) });
  expect(await eighthsMissed(sync, () => voices.push(sounds.play('tick', { at: 'bar' })))).toEqual(EIGHTHS);
  expect(voices[0].state).toBe('ended');
  expect(voices[0].audioTime).toBeCloseTo(due[0], 4);
});

test('on a stream, each note comes once', async () => {
  await runningContext();
  const { sync } = watched(urlOf(clickWav({ ms: 1500, every: 100 })), { stream: true });
  expect(await eighthsMissed(sync)).toEqual(EIGHTHS);
});

test("on a stream, a sound is aimed by the element's clock", async () => {
  await runningContext();
  const song = urlOf(clickWav({ ms: 30_000, every: 100 }));
  const { sync } = watched(song, { stream: true, tempo: 300, lookAhead: 5000 }, true);
  const sounds = tickOn(sync);
  await Promise.all([sync.ready, sounds.ready]);
  // A stream's clock is an estimate that each stall corrects, so the sound and the cue are aimed in one instant.
  async function aim() {
    const voice = sounds.play('tick', { at: 'bar' });
    const errors = [];
    if (voice.audioTime === null) return voice.stop();
    sync.cue({ interval: '4/4', onSchedule: ({ audioTime }) => errors.push(Math.abs(voice.audioTime - audioTime)) });
    await Promise.resolve();
    return { voice, error: Math.min(...errors) };
  }
  const { voice, error } = await vi.waitUntil(() => inOneInstant(aim), 20_000);
  expect(error).toBeLessThan(1e-4);
  await voice.done;
  expect(voice.state).toBe('ended');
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
