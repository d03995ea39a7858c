import { AudioSync, configure } from 'beatlock';
import { Spectrum } from 'beatlock/bands';
import { Deck } from 'beatlock/deck';
import { Judge } from 'beatlock/game';
import { listen } from 'beatlock/live';
import { Howl, Howler } from 'howler';
import { describe, expect, onTestFinished, test } from 'vitest';
import { groove } from '../node/live/music.js';
import { clickBuffer, next, runningContext, signal, urlOf, watched } from '../support/browser.js';
import { bufferOf, clickWav } from '../support/signals.js';
import { tapClicks } from '../support/tap.js';
import { newContext } from './live/support.js';

const steps = (from, count, step = 100) => Array.from({ length: count }, (_, i) => from + i * step);

function newHowl(wav, options) {
  const howl = new Howl({ src: [urlOf(clickWav(wav))], format: ['wav'], ...options });
  onTestFinished(() => void howl.unload());
  return howl;
}

describe.each([false, true])("the page's own Howl, with html5: %s", (html5) => {
  test('is followed whoever commands it, and is left as it is', async () => {
    await runningContext();
    const howl = newHowl({ ms: 9000, every: 100 }, { html5, volume: 0.8 });
    const { sync, hear, positions, events } = watched(howl, { interval: 100 });
    await sync.ready;
    const id = howl.play();
    await hear(4);
    howl.pause(id);
    await next(sync, 'pause');
    sync.play();
    await hear(3);
    const before = positions().length;
    sync.seek(5000);
    await expect.poll(positions).toContain(5300);
    const after = positions().indexOf(5000);
    expect([after - before < 2, positions()]).toEqual([
      true,
      [...steps(0, after), ...steps(5000, positions().length - after)],
    ]);
    expect([events, sync.duration]).toEqual([['ready', 'play', 'pause', 'play', 'seek'], 9000]);
    sync.volume = 0.5;
    expect(howl.volume()).toBe(0.4);
    sync.dispose();
    expect([howl.playing(id), howl.volume()]).toEqual([true, 0.8]);
  });

  test('ends, and plays again', async () => {
    await runningContext();
    const { sync, positions } = watched(newHowl({ ms: 450, every: 100 }, { html5 }), { interval: 100 }, true);
    await next(sync, 'end');
    sync.play();
    await next(sync, 'end');
    expect([positions(), sync.state]).toEqual([[...steps(0, 5), ...steps(0, 5)], 'stopped']);
  });
});

test("a Howl's loop keeps to the sound, though Howler's own count falls behind", async () => {
  await runningContext();
  const clicks = await tapClicks(Howler.masterGain);
  onTestFinished(clicks.stop);
  const howl = newHowl({ ms: 400, every: 200, first: 100 }, { loop: true });
  const { ticks, hear, positions, events } = watched(howl, { interval: 200, firstBeat: 100 }, true);
  const late = setInterval(() => {
    for (const end = performance.now() + 12; performance.now() < end; );
  }, 20);
  onTestFinished(() => clearInterval(late));
  await hear(30);
  expect(positions().slice(0, 30)).toEqual(steps(0, 30).map((_, i) => 100 + 200 * (i % 2)));
  const errors = ticks.slice(20, 30).map(({ audioTime }, i) => Math.abs(audioTime - clicks.times[20 + i]));
  expect([errors.sort((a, b) => a - b)[5] < 0.025, events.includes('seek'), events.includes('loop')]).toEqual([
    true,
    false,
    true,
  ]);
});

test("'auto' analyses a Howl's file, and a Howl that cannot load or a bad player says why", async () => {
  const { sync } = watched(newHowl({ ms: 12_000, every: 480 }), { tempo: 'auto' });
  await sync.ready;
  expect(sync.grid.tempo).toBeCloseTo(125, 1);
  const readyOf = (...args) => watched(...args).sync.ready;
  await expect(readyOf(new Howl({ src: [urlOf('not audio')], format: ['wav'] }))).rejects.toThrow(/could not load/i);
  await expect(readyOf({ position: () => 0 })).rejects.toThrow("The player's playing must be a function");
  await expect(readyOf({ position: () => 0, playing: () => false }, { tempo: 'auto' })).rejects.toThrow(
    'another player',
  );
});

test('on a live listener, cues tick between its beats, a Judge judges and a Deck follows', async () => {
  const context = await runningContext();
  const music = groove({ tempo: 128, seconds: 30, sampleRate: 22_050 });
  const node = new AudioBufferSourceNode(context, { buffer: bufferOf(music, 22_050) });
  const listener = await listen(node);
  onTestFinished(() => listener.dispose());
  const { sync, ticks, hear, errors } = watched(listener, { interval: '1/8' });
  const { sync: deck } = watched(clickBuffer(30_000, 500), { tempo: 120 }, true, Deck);
  const judge = new Judge(sync);
  onTestFinished(() => judge.dispose());
  deck.follow(sync);
  await sync.ready;
  expect(sync.grid).toBe(null);
  node.start();
  await next(listener, 'stable');
  ticks.length = 0;
  await hear(12);
  expect(ticks.map(({ beat }) => beat)).toEqual(steps(ticks[0].beat, ticks.length, 0.5));
  // The output clock steps when the machine stalls, which can put any one hit out, so the median of five is judged.
  const misses = [];
  while (misses.length < 5) {
    const { late } = await next(listener, 'beat');
    misses.push(Math.abs(judge.hit(performance.now() - late).error));
  }
  expect(misses.sort((a, b) => a - b)[2]).toBeLessThan(30);
  await expect.poll(() => deck.rate).toBeCloseTo(128 / 120, 1.5);
  expect([sync.state, errors]).toEqual(['playing', []]);
  expect(() => sync.seek(0)).toThrow('no seek()');
  node.stop();
  await expect.poll(() => sync.grid).toBe(null);
});

test('a Spectrum reads decoded audio as it hears it', async () => {
  await runningContext();
  const chord = signal(20_000, (ms) =>
    [82.4, 440, 3520].reduce((sum, hz) => sum + 0.2 * Math.sin((2 * Math.PI * hz * ms) / 1000), 0),
  );
  const sync = new AudioSync(chord, {}, true);
  const [heard, read] = [new Spectrum(), new Spectrum()];
  onTestFinished(() => void [sync, heard].map((each) => each.dispose()));
  await Promise.all([heard.listen(sync), read.listen(chord)]);
  read.update(5000);
  const difference = () =>
    heard.update() ?? Math.max(...[40, 69, 105].map((note) => Math.abs(heard.notes[note] - read.notes[note])));
  await expect.poll(difference).toBeLessThan(0.1);
  expect(read.notes[69]).toBeCloseTo(107.3, 0);
});

test('a destination can be reset, and the context stays', async () => {
  const context = newContext();
  onTestFinished(() => configure({ context: null }));
  configure({ destination: new GainNode(context) });
  configure({ destination: null });
  expect(watched(null).sync.context).toBe(context);
  expect(() => configure({ context, destination: new GainNode(newContext()) })).toThrow('in that context');
});
