import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { soundOf as allSoundOf, next, signal, urlOf, watched } from '../support/browser.js';
import { pacedContext } from '../support/paced-context.js';
import { clickWav } from '../support/signals.js';

/** All that is rendered while `act` runs, from the first sound to the last. */
async function soundOf(act) {
  const samples = await allSoundOf(act);
  return samples.slice(samples.findIndex(Boolean), samples.findLastIndex(Boolean) + 1);
}

const flat = (ms, level) => signal(ms, () => level);
const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const framesIn = (ms, sync) => Math.round((ms * sync.context.sampleRate) / 1000);

describe.each([AudioSync, Deck])('%o', (Kind) => {
  let pass = null;
  beforeEach(async () => {
    ({ pass } = await pacedContext());
  });

  test('plays a queued song with not a sample of gap, and none lost', async () => {
    const songs = [signal(603.7, (ms) => 0.1 + ms / 4000), signal(701.3, (ms) => 0.3 + ms / 4000)];
    const { sync, events } = watched(songs[0], {}, false, Kind);
    await sync.queue(songs[1]);
    const samples = await soundOf(async () => {
      sync.playAt(sync.context.currentTime + 50);
      await pass(0.05);
      sync.pause();
      sync.play();
      await next(sync, 'end');
    });
    const expected = songs.flatMap((song) => [...song.getChannelData(0)]);
    expect(samples.length).toBe(expected.length);
    expect(worst(samples.map((sample, i) => sample - expected[i]))).toBeLessThan(2e-3);
    expect(events).toEqual(['ready', 'play', 'pause', 'play', 'end']);
  });

  test('jumps on the beat and stops at a place, each on its sample', async () => {
    const { sync } = watched(
      signal(4000, (ms) => 0.1 + ms / 8000),
      { tempo: 120 },
      false,
      Kind,
    );
    await sync.ready;
    const samples = await soundOf(async () => {
      sync.stopAt(3300);
      sync.play();
      await next(sync, 'beat');
      sync.seek(3000, { at: 'bar' });
      await next(sync, 'end');
    });
    const jump = framesIn(2000, sync);
    expect(Math.abs(samples.length - framesIn(2300, sync))).toBeLessThanOrEqual(1);
    expect([samples[jump - 300], samples[jump], samples[jump + 1]]).toEqual(
      [0.349, 0.475, 0.475].map((x) => expect.closeTo(x, 2)),
    );
    expect(worst(samples.slice(1).map((sample, i) => sample - samples[i]))).toBeLessThan(0.02);
  });

  test('crossfades at equal power, and a pause holds the fade', async () => {
    const { sync } = watched(flat(1500, 0.3), { tempo: 120 }, false, Kind);
    await sync.queue(flat(1500, 0.4), { tempo: 120 }, { crossfade: '2/4' });
    const samples = await soundOf(async () => {
      sync.play();
      await next(sync, 'song');
      await pass(0.2);
      sync.pause();
      await pass(0.6);
      sync.play();
      await next(sync, 'end');
    });
    const played = samples.filter((sample) => sample > 0.01);
    expect(Math.abs(played.length - framesIn(2000, sync))).toBeLessThan(framesIn(30, sync));
    const levels = [250, 1000, 1750].map((ms) => played[framesIn(ms, sync)]);
    expect(levels).toEqual([0.3, 0.7 * Math.SQRT1_2, 0.4].map((level) => expect.closeTo(level, 1.7)));
  });

  test.each(['first', 'second'])('goes on past a %s song that fails, with an error', async (which) => {
    const [good, bad] = [flat(300, 0.1), urlOf('not audio')];
    const { sync, errors } = watched(which === 'first' ? bad : good, {}, true, Kind);
    const failing = which === 'first' ? sync.ready : sync.queue(bad);
    const last = flat(300, 0.2);
    sync.queue(last);
    await expect(failing).rejects.toThrow('not audio');
    await next(sync, 'end');
    expect([sync.src, errors.length]).toEqual([last, 1]);
  });

  test("volume and muted change without a click, outlast init, and apply on top of the Howl's", async () => {
    const { sync, hear } = watched(flat(5000, 0.8), { howl: { volume: 0.5 } }, true, Kind);
    const levelAfter = async (act) => {
      const samples = await soundOf(async () => {
        await pass(0.03);
        await act();
        await pass(0.2);
      });
      expect(worst(samples.slice(1).map((sample, i) => sample - samples[i]))).toBeLessThan(0.01);
      return samples.at(-1) ?? 0;
    };
    await hear(1);
    expect(await levelAfter(() => Object.assign(sync, { volume: 0.5 }))).toBeCloseTo(0.2, 3);
    expect(await levelAfter(() => Object.assign(sync, { muted: true }))).toBeCloseTo(0, 3);
    await sync.init(flat(5000, 0.4), { howl: { volume: 1 } }, true);
    expect(await levelAfter(() => sync.sound.mute(false))).toBe(0);
    expect(await levelAfter(() => Object.assign(sync, { muted: false }))).toBeCloseTo(0.2, 3);
    expect(sync.sound.volume()).toBe(1);
  });
});

test("a deck's effects carry on into the next song", async () => {
  await pacedContext();
  const { sync } = watched(flat(400, 0.4), {}, false, Deck);
  sync.insert(new GainNode(sync.context, { gain: 0.5 }));
  await sync.queue(flat(600, 0.4));
  const samples = await soundOf(async () => {
    sync.play();
    await next(sync, 'end');
  });
  expect([samples.length, worst(samples.map((sample) => sample - 0.2))]).toEqual([
    framesIn(1000, sync),
    expect.closeTo(0, 3),
  ]);
});

test('a song that is not loaded when its turn comes plays as soon as it is', async () => {
  await pacedContext();
  const { promise, resolve } = Promise.withResolvers();
  const slow = new Blob([clickWav({ ms: 300, every: 100 })]);
  const { arrayBuffer } = Blob.prototype;
  Blob.prototype.arrayBuffer = function () {
    return promise.then(() => arrayBuffer.call(this));
  };
  onTestFinished(() => void Object.assign(Blob.prototype, { arrayBuffer }));
  const { sync, events, positions } = watched(flat(400, 0.1), {}, true);
  sync.queue(slow);
  await next(sync, 'song');
  expect(sync.state).toBe('loading');
  resolve();
  await next(sync, 'end');
  expect([events, positions()]).toEqual([
    ['ready', 'play', 'ready', 'play', 'end'],
    [0, 250, 0, 250],
  ]);
});

describe.each(['stream', 'element'])('a %s', (kind) => {
  const song = (ms) => {
    const url = urlOf(clickWav({ ms, every: 100 }));
    return kind === 'element' ? new Audio(url) : url;
  };
  const settings = { stream: kind === 'stream', tempo: 240 };

  test.each([undefined, 'bar'])('is followed by the next, with the crossfade %s', async (crossfade) => {
    const { sync } = watched(song(1900), settings);
    const log = [];
    sync.cue({ interval: 'beat', catchUp: true, onBeat: (...args) => log.push(args[4].position) });
    sync.on('song', () => log.push('song'));
    const second = song(1400);
    await sync.queue(second, settings, { crossfade });
    sync.volume = 0.5;
    sync.play();
    await next(sync, 'end');
    const beats = (count) => Array.from({ length: count }, (_, i) => i * 250);
    expect(log).toEqual([...beats(crossfade ? 3 : 8), 'song', ...beats(6)]);
    expect(second.volume ?? 0.5).toBe(0.5);
  });

  test.runIf(kind === 'element')('is paused when a seek ends its fade', async () => {
    const first = song(9000);
    const { sync } = watched(first, settings);
    await sync.queue(song(9000), settings, { crossfade: 8000 });
    sync.play();
    await next(sync, 'song');
    sync.seek(100);
    await next(sync, 'seek');
    expect([first.paused, first.volume]).toEqual([true, 1]);
  });

  test('jumps on the bar, and stops at a place', async () => {
    const { sync, positions, events, hear } = watched(song(9000), { ...settings, interval: 'beat' }, true);
    await hear(1);
    sync.seek(5000, { at: 'bar' });
    sync.stopAt(5600);
    await next(sync, 'end');
    expect([positions(), events]).toEqual([
      [0, 250, 500, 750, 5000, 5250, 5500],
      ['ready', 'play', 'seek', 'end'],
    ]);
    expect([sync.state, sync.now().position]).toEqual(['stopped', 0]);
  });
});
