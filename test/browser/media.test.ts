import { describe, expect, onTestFinished, test } from 'vitest';
import { next, recordOutput, sleep, urlOf, watched } from '../support/browser.js';
import { clickWav, wavOf } from '../support/signals.js';

const steps = (from, count, step = 100) => Array.from({ length: count }, (_, i) => from + i * step);
const song = (ms) => urlOf(clickWav({ ms, every: 100 }));

function elementOf(ms, tag = 'audio') {
  const element = Object.assign(document.createElement(tag), { src: song(ms) });
  onTestFinished(() => element.pause());
  return element;
}

describe.each([
  ['a stream', (ms) => [song(ms), { interval: 100, stream: true }]],
  ['an element', (ms) => [elementOf(ms), { interval: 100 }]],
])('%s', (_, setUp) => {
  test('gives every tick once through a pause and a change of rate, then ends, and can play again', async () => {
    const { sync, events, positions, hear } = watched(...setUp(2000), true);
    await hear(3);
    sync.pause();
    await sleep(200);
    expect([sync.state, sync.duration, sync.buffer]).toEqual(['paused', 2000, null]);
    sync.rate = 2;
    sync.play();
    await next(sync, 'end');
    expect([positions(), sync.state]).toEqual([steps(0, 20), 'stopped']);
    expect(events).toEqual(['ready', 'play', 'pause', 'play', 'end']);
    sync.play();
    await next(sync, 'end');
    expect(positions()).toEqual([...steps(0, 20), ...steps(0, 20)]);
    expect(events.slice(5)).toEqual(['play', 'end']);
  });

  test('loops a counted number of times', async () => {
    const { sync, events, positions } = watched(...setUp(900), true);
    sync.seek(200);
    sync.loop(300, 600, { times: 3 });
    await next(sync, 'end');
    expect(positions()).toEqual([200, ...steps(300, 3), ...steps(300, 3), ...steps(300, 6)]);
    expect(events.filter((name) => name === 'loop' || name === 'seek')).toEqual(['seek', 'loop', 'loop']);
  });

  test('takes two seeks in a row for its own', async () => {
    const { sync, events } = watched(...setUp(900));
    const counted = [];
    sync.cue({ at: -300, duration: 300, catchUp: true, onBeat: (...args) => counted.push(args[4].position) });
    await sync.ready;
    sync.seek(500);
    sync.seek(-300);
    sync.play();
    await next(sync, 'end');
    expect([counted, events]).toEqual([steps(-300, 3), ['ready', 'seek', 'seek', 'play', 'end']]);
  });

  test('loops whole', async () => {
    const { sync, events, positions, hear } = watched(...setUp(500), true);
    sync.sound.loop(true);
    await hear(12);
    expect(positions().slice(0, 12)).toEqual([...steps(0, 5), ...steps(0, 5), 0, 100]);
    expect(events.slice(0, 4)).toEqual(['ready', 'play', 'loop', 'loop']);
  });

  test('waits for playAt, and counts in', async () => {
    const { sync, positions } = watched(...setUp(300));
    const [counted, calls] = [[], []];
    sync.cue({ catchUp: true, onBeat: () => calls.push(performance.now()) });
    sync.cue({ at: -300, duration: 300, catchUp: true, onBeat: (...args) => counted.push(args[4].position) });
    await sync.ready;
    await sync.context.resume();
    sync.seek(-300);
    const start = sync.context.currentTime + 0.5;
    sync.playAt(start);
    const due = (start - sync.timeView().audioTimeAt(0)) * 1000;
    await next(sync, 'end');
    expect([counted, positions()]).toEqual([steps(-300, 3), steps(0, 3)]);
    expect(calls[0]).toBeGreaterThan(due + 200);
  });
});

test("a stream sounds through the Howl's volume", async () => {
  const recording = await recordOutput();
  const source = new Blob([wavOf(new Float32Array(441_000).fill(0.5), 44_100)]);
  const { sync, hear } = watched(source, { stream: true, howl: { volume: 0.5 } }, true);
  await hear(2);
  const time = sync.context.currentTime;
  await recording.reach(time);
  expect(recording.at(time)).toBeCloseTo(0.25, 2);
});

test("cues follow a video that the page controls, and it stays the page's own", async () => {
  const video = elementOf(60_000, 'video');
  video.volume = 0.7;
  const { sync, events, positions, hear } = watched(video, { interval: 100 });
  await sync.ready;
  video.play();
  await hear(2);
  video.currentTime = 40;
  video.playbackRate = 1.5;
  await expect.poll(positions).toContain(40_300);
  video.pause();
  await next(sync, 'pause');
  const jump = positions().indexOf(40_000);
  expect(positions()).toEqual([...steps(0, jump), ...steps(40_000, positions().length - jump)]);
  expect([events, sync.rate, video.volume]).toEqual([['ready', 'play', 'seek', 'pause'], 1.5, 0.7]);
  sync.sound.volume(0.2).mute(true);
  expect([video.volume, video.muted]).toEqual([0.2, true]);
  await video.play();
  sync.dispose();
  expect([video.paused, video.src.startsWith('blob:')]).toEqual([false, true]);
  expect(() => sync.context.createMediaElementSource(video)).not.toThrow();
});

test('an element that cannot play rejects with the cause', async () => {
  const { sync } = watched(new Audio(urlOf('not audio')));
  await expect(sync.ready).rejects.toThrow('it is not audio that this browser can decode');
});

test('pause() holds an element that the page has only just started', async () => {
  const element = elementOf(5000);
  const { sync } = watched(element);
  await sync.ready;
  element.play().catch(() => {});
  sync.pause();
  expect(element.paused).toBe(true);
});

test.each([
  ['a file that is missing', '/missing.mp3'],
  ['no source', ''],
])('cues follow an element that is given %s, and then a good source', async (_name, bad) => {
  const good = () => urlOf(clickWav({ ms: 5000, every: 100 }));
  const element = new Audio(good());
  const { sync, ticks, hear } = watched(element, { interval: 100 }, true);
  await hear(2);
  element.src = bad;
  await expect.poll(() => element.error && sync.state).toMatch(bad ? /failed/ : /paused|stopped/);
  ticks.length = 0;
  element.src = good();
  await element.play();
  await hear(3);
  expect([sync.state, ticks.slice(0, 3).map(({ position }) => position)]).toEqual(['playing', [0, 100, 200]]);
});

test('cues follow an element whose first source fails', async () => {
  const element = new Audio(urlOf('not audio'));
  const { sync, hear } = watched(element, { interval: 100 });
  await expect(sync.ready).rejects.toThrow('not audio');
  element.src = urlOf(clickWav({ ms: 5000, every: 100 }));
  await element.play();
  await Promise.all([hear(2), sync.ready]);
  expect(sync.state).toBe('playing');
});
