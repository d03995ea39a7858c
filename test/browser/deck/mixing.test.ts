import { crossfade, Deck, Echo, Filter } from 'beatlock/deck';
import { listen } from 'beatlock/live';
import { expect, onTestFinished, test } from 'vitest';
import { groove, missOf } from '../../node/live/music.js';
import { clickBuffer, next, recordOutput, runningContext, signal, watched } from '../../support/browser.js';
import { pacedContext } from '../../support/paced-context.js';
import { bufferOf } from '../../support/signals.js';

/** A song's own start is not faded, so this one rises by itself. */
const steady = (level) => signal(20_000, (ms) => level * Math.min(1, ms / 20));
const steepest = (samples) =>
  samples.reduce((most, sample, i) => Math.max(most, Math.abs(sample - samples[i - 1] || 0)), 0);

/** A deck that plays a steady level. `during` gives all that is rendered from before an action until it has settled. */
async function playingLevel(level, settings = {}) {
  await pacedContext();
  const recording = await recordOutput();
  const rig = watched(steady(level), { interval: 50, ...settings }, true, Deck);
  const { context } = rig.sync;
  await rig.hear(3);
  const during = async (act, seconds = 0.4) => {
    const from = context.currentTime - 0.01;
    await act();
    const to = context.currentTime + seconds;
    await recording.reach(to);
    return recording.between(from, to);
  };
  return { deck: rig.sync, context, during };
}

test('effects are faded in and out, in any order, with no step and no dip', async () => {
  const { deck, context, during } = await playingLevel(0.5);
  const gains = [-1, 0.5, 1, 1].map((gain) => new GainNode(context, { gain }));
  const remove = [];
  const insert = (i) => {
    remove[i] = deck.insert(gains[i]);
  };
  const transparent = await during(() => [insert(2), insert(3)]);
  expect(Math.min(...transparent)).toBeGreaterThan(0.5 * Math.SQRT1_2);
  for (const [act, level] of [
    [() => insert(0), -0.5],
    [() => insert(1), -0.25],
    [() => [remove[0](), insert(0)], -0.25],
    [() => [remove[1](), remove[2]()], -0.5],
    [() => [remove[0](), remove[3]()], 0.5],
  ]) {
    const samples = await during(act);
    expect(steepest(samples)).toBeLessThan(0.02);
    await expect.poll(async () => (await during(() => {}, 0.02)).at(-1)).toBeCloseTo(level, 4);
  }
});

test.each([
  ['Filter', (deck) => new Filter(deck.context, { type: 'lowpass', frequency: 2000 })],
  ['Echo', (deck) => new Echo(deck, { time: 20 })],
])('a %s that is taken out and disposed at once leaves no step', async (_name, make) => {
  const { deck, during } = await playingLevel(0.4);
  const effect = make(deck);
  const remove = deck.insert(effect);
  await during(() => {});
  const samples = await during(() => [remove(), effect.dispose()]);
  expect([steepest(samples) < 0.02, samples.at(-1)]).toEqual([true, expect.closeTo(0.4, 4)]);
});

test('a song that is replaced or disposed while it plays fades out', async () => {
  const { deck, during } = await playingLevel(0.5);
  const replaced = await during(() => deck.init(steady(-0.25), undefined, true));
  expect([steepest(replaced) < 0.02, replaced.at(-1)]).toEqual([true, expect.closeTo(-0.25, 4)]);
  const disposed = await during(() => deck.dispose());
  expect([steepest(disposed) < 0.02, disposed.at(-1)]).toEqual([true, expect.closeTo(0, 4)]);
});

test('after a crossfade, the next song on the outgoing deck is heard, and nothing of the last', async () => {
  const { deck: a, during } = await playingLevel(0.5, { tempo: 600 });
  const { sync: b } = watched(steady(0), {}, false, Deck);
  await b.ready;
  const faded = await during(() => crossfade(a, b, { at: 'now', duration: 100 }));
  expect([steepest(faded) < 0.02, faded.at(-1)]).toEqual([true, expect.closeTo(0, 6)]);
  const samples = await during(() => a.init(steady(-0.25), undefined, true));
  expect([Math.max(...samples), samples.at(-1)]).toEqual([expect.closeTo(0, 3), expect.closeTo(-0.25, 4)]);
});

test('a deck follows a live listener, and holds its tempo when the music is lost', async () => {
  const [context, TEMPO] = [await runningContext(), 128];
  const buffer = bufferOf(groove({ tempo: TEMPO, seconds: 15, sampleRate: 22_050 }), 22_050);
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  const live = await listen(source);
  onTestFinished(() => live.dispose());
  const { sync: deck, ticks, hear } = watched(clickBuffer(120_000, 500), { tempo: 120, interval: '1/4' }, true, Deck);
  deck.follow(live);
  const start = context.currentTime + 0.5;
  source.start(start);
  await next(live, 'stable');
  const misses = () => ticks.slice(-4).map(({ audioTime }) => Math.abs(missOf((audioTime - start) * 1000, TEMPO)));
  await expect.poll(() => Math.max(...misses())).toBeLessThan(30);
  source.stop();
  await next(live, 'lost');
  await hear(2);
  expect([deck.leader === live, deck.state, deck.tempo * deck.rate]).toEqual([
    true,
    'playing',
    expect.closeTo(TEMPO, -1),
  ]);
});
