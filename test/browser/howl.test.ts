import { Howl, Howler } from 'howler';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  clickBuffer,
  hurryAutoSuspend,
  next,
  recordOutput,
  signal,
  sleep,
  urlOf,
  watched,
} from '../support/browser.js';
import { clickWav } from '../support/signals.js';

const once = (howl, event) => new Promise((resolve) => howl.once(event, resolve));

/** The left and right level a moment from now. */
async function levels(recording) {
  const time = Howler.ctx.currentTime + 0.1;
  await recording.reach(time);
  return [0, 1].map((channel) => +recording.at(time, channel).toFixed(3));
}

test('the private parts of Howler that we use are where we left them', async () => {
  const { sound, ready } = watched(null).sync;
  await ready;
  for (const name of ['_emit', '_inactiveSound', '_stopFade']) expect(sound[name]).toBeTypeOf('function');
  for (const name of ['_autoResume', '_autoSuspend']) expect(Howler[name]).toBeTypeOf('function');
  expect(sound).toMatchObject({ _state: 'loaded', _webAudio: true, _queue: [], _sounds: [{ _paused: true }] });
  expect(sound._sounds[0]._node).toBeInstanceOf(GainNode);
  expect(String(Howler._unlockAudio)).toContain('_mobileUnloaded');
});

test('sound is a Howl from init() on, with one voice, and cues follow its transport', async () => {
  const raised = [];
  const { sync, events, positions, hear } = watched(urlOf(clickWav({ ms: 20_000, every: 500 })), { interval: 100 });
  const { sound } = sync;
  expect([sound instanceof Howl, sound.state()]).toEqual([true, 'loading']);
  for (const name of ['load', 'play', 'pause', 'seek', 'rate', 'stop']) sound.on(name, () => raised.push(name));
  const id = sound.play();
  await hear(1);
  expect([sound.state(), sound.duration(), sound.playing(id), sound.play()]).toEqual(['loaded', 20, true, id]);
  expect(sound.pause(id).seek(12, id).rate('2')).toBe(sound);
  expect([sync.state, sound.seek(), sound.seek(id), sound.rate(), sync.rate]).toEqual(['paused', 12, 12, 2, 2]);
  sound.play(id);
  await expect.poll(positions).toContain(12_000);
  sound.stop(id + 1);
  expect(sync.state).toBe('playing');
  Howler.stop();
  await expect.poll(() => raised).toEqual(['load', 'play', 'pause', 'seek', 'rate', 'play', 'stop']);
  expect(events).toEqual(['ready', 'play', 'pause', 'seek', 'play', 'stop']);
  expect([sync.stopped, sound.seek()]).toEqual([true, 0]);
});

test('a looping Howl raises end on each pass, where the sync raises loop', async () => {
  const onend = vi.fn();
  const { sync, events, positions } = watched(
    clickBuffer(200, 100),
    { interval: 100, howl: { loop: true, onend } },
    true,
  );
  await expect.poll(() => onend.mock.calls.length).toBeGreaterThan(2);
  expect([sync.sound.loop(), events.includes('end')]).toEqual([true, false]);
  sync.sound.loop(false);
  await next(sync, 'end');
  const passes = events.filter((name) => name === 'loop').length + 1;
  expect(positions()).toEqual(Array(passes).fill([0, 100]).flat());
  await expect.poll(() => onend.mock.calls.length).toBe(passes);
});

test('volume, mute, fade and stereo shape the sound, without disturbing the cues', async () => {
  const recording = await recordOutput();
  const { sync, ticks, positions, hear } = watched(
    signal(60_000, () => 0.5),
    { interval: 100, howl: { volume: 0.8 } },
    true,
  );
  const { sound } = sync;
  await hear(1);
  expect((await levels(recording))[0]).toBe(0.4);
  sound.mute(true);
  expect((await levels(recording))[0]).toBe(0);
  sound.mute(false).fade(0.8, 0.2, 100);
  await once(sound, 'fade');
  expect([(await levels(recording))[0], sound.volume()]).toEqual([0.1, 0.2]);
  sound.stereo(1);
  expect(await levels(recording)).toEqual([0, 0.1]);
  expect(positions()).toEqual(ticks.map((_, i) => i * 100));
});

test('what is set on the Howl while it loads applies once it has', async () => {
  const recording = await recordOutput();
  const { sync, hear } = watched(
    signal(60_000, () => 0.5),
    {},
    true,
  );
  sync.sound.volume(0.5).stereo(-1);
  await hear(1);
  expect(await levels(recording)).toEqual([0.25, 0]);
});

test("playback outlives Howler's auto-suspend, which resumes afterwards, and other Howls keep working", async () => {
  const url = urlOf(clickWav({ ms: 100, every: 50 }));
  hurryAutoSuspend();
  const other = new Howl({ src: [url], format: ['wav'] });
  onTestFinished(() => other.unload());
  const { sync, events, hear } = watched(url, { interval: 100, howl: { loop: true } }, true);
  await hear(1);
  other.play();
  await once(other, 'end');
  await hear(5);
  expect(events).not.toContain('interrupted');

  sync.pause();
  await expect.poll(() => Howler.ctx.state).toBe('suspended');
  sync.play();
  await hear(2);
  sync.dispose();
  other.play();
  await once(other, 'end');
  expect(Howler._howls).toEqual([other]);
});

test('after Howler.unload() a sync is empty, and can be started again', async () => {
  const { sync, hear } = watched(null, { interval: 50 }, true);
  await hear(1);
  Howler.unload();
  await sleep(0);
  expect(sync.state).toBe('empty');
  expect(() => sync.play()).toThrow('call init() again');
  await sync.init(null, undefined, true);
  await hear(2);
  expect(sync.output.context).toBe(Howler.ctx);
});
