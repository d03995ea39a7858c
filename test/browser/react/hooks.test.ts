import { useAudioSync, useBeat, useBpm, useTapTempo } from 'beatlock/react';
import { Howler } from 'howler';
import { createElement, StrictMode, useEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { groove } from '../../node/live/music.js';
import { sleep, urlOf } from '../../support/browser.js';
import { clickWav, wavOf } from '../../support/signals.js';
import { newContext } from '../live/support.js';

/** Runs a hook in a component under StrictMode, which renders everything twice. */
function mount(use, props?, child = (_value) => null) {
  const root = createRoot(document.createElement('div'));
  const view = {
    value: undefined,
    renders: 0,
    render: (given) => flushSync(() => root.render(createElement(StrictMode, null, createElement(Probe, { given })))),
    unmount: () => root.unmount(),
  };
  function Probe({ given }) {
    view.value = use(given);
    view.renders += 0.5;
    return child(view.value);
  }
  view.render(props);
  onTestFinished(view.unmount);
  return view;
}

/** Replaces the permission prompt by one that the test answers. */
function prompt() {
  const { stream } = new MediaStreamAudioDestinationNode(newContext());
  const { promise, resolve, reject } = Promise.withResolvers<MediaStream>();
  const asked = vi.spyOn(navigator.mediaDevices, 'getUserMedia').mockReturnValue(promise);
  onTestFinished(() => asked.mockRestore());
  return { asked, track: stream.getTracks()[0], grant: () => resolve(stream), refuse: reject };
}

const clicks = () => urlOf(clickWav({ ms: 30_000, every: 500, sampleRate: 8000 }));

test('useAudioSync calls the latest callbacks without reloading, and does not render as it plays', async () => {
  const [url, heard] = [clicks(), new Set()];
  const settings = (name) => ({
    tempo: 600,
    interval: '1/4',
    onBeat: () => heard.add(`main ${name}`),
    0: { onBeat: name === 'new' ? () => heard.add('keyed new') : undefined },
    howl: { onpause: () => heard.add(`howl ${name}`) },
  });
  const view = mount((name) => useAudioSync([url], settings(name)), 'old');
  await expect.poll(() => view.value.state).toBe('stopped');
  expect(view.value).toMatchObject({ progress: 1, duration: expect.closeTo(30_000, 0), error: null });
  const { sync, play } = view.value;
  play(new Event('click'));
  await expect.poll(() => heard.has('main old')).toBe(true);
  view.render('new');
  const { renders } = view;
  await expect.poll(() => heard.has('keyed new')).toBe(true);
  await sleep(300);
  expect([view.renders, view.value.state, view.value.sync, view.value.play]).toEqual([renders, 'playing', sync, play]);
  view.value.pause();
  await expect.poll(() => [...heard].sort()).toEqual(['howl new', 'keyed new', 'main new', 'main old']);
  expect(view.value.state).toBe('paused');
});

test('a new tempo applies in place; a new source replaces the sync; no source leaves none', async () => {
  const url = clicks();
  const view = mount(({ src, tempo }) => useAudioSync(src, { tempo }), { src: url, tempo: 100 });
  await expect.poll(() => view.value.state).toBe('stopped');
  const { sync } = view.value;
  view.render({ src: url, tempo: 140 });
  await expect.poll(() => view.value.grid.at(0).tempo).toBe(140);
  expect(view.value.sync).toBe(sync);
  view.render({ src: clicks(), tempo: 140 });
  expect([sync.state, view.value.state]).toEqual(['disposed', 'loading']);
  view.render({ src: null, tempo: 'auto' });
  expect(view.value).toMatchObject({ sync: null, state: 'empty', error: null });
});

test('bad settings and a bad file show as an error', async () => {
  const url = urlOf('not audio');
  const view = mount((settings) => useAudioSync(url, settings), { intervall: 1 });
  expect([view.value.state, view.value.error.message]).toEqual(['failed', expect.stringMatching(/'interval'/)]);
  view.render({});
  await expect.poll(() => view.value.error?.message).toMatch(/not audio/);
  view.value.play();
  expect(view.value.state).toBe('failed');
  view.render({ tempo: 90 });
  await expect
    .poll(() => [view.value.state, view.value.error?.message])
    .toEqual(['failed', expect.stringMatching(/not audio/)]);
});

test('a tempo that is given during the load is kept, and bytes survive the second mount', async () => {
  const bytes = clickWav({ ms: 2000, every: 500, sampleRate: 8000 });
  const view = mount((tempo) => useAudioSync(bytes, { tempo }), 100);
  view.render(140);
  await expect.poll(() => view.value.state).toBe('stopped');
  expect([view.value.grid.tempo, view.value.error]).toEqual([140, null]);
});

test('unmounting during a load leaves nothing', async () => {
  const [url, howls] = [clicks(), Howler._howls.length];
  const view = mount(() => useAudioSync(url, { tempo: 'auto' }, true));
  const { sync, state } = view.value;
  view.unmount();
  expect([state, sync.state]).toEqual(['loading', 'disposed']);
  await expect.poll(() => Howler._howls.length).toBe(howls);
});

test('useBeat ticks once for each beat, and renders only if it has no callback', async () => {
  const ticks = [];
  const quiet = mount((name) => {
    const { sync } = useAudioSync(null, { tempo: 300 }, true);
    useBeat(sync, ({ index }) => ticks.push({ name, index }), { interval: '1/8', catchUp: true });
    return sync;
  }, 'old');
  await expect.poll(() => ticks.length).toBeGreaterThan(1);
  quiet.render('new');
  const { renders } = quiet;
  await expect.poll(() => ticks.filter(({ name }) => name === 'new').length).toBeGreaterThan(2);
  expect(ticks.map(({ index }) => index)).toEqual(ticks.map((_, i) => ticks[0].index + i));
  expect(quiet.renders).toBe(renders);
  const counter = mount(() => useBeat(quiet.value));
  expect(counter.value).toBe(null);
  await expect.poll(() => counter.value?.beat % 1).toBeCloseTo(0);
});

test('useBpm follows an element by its ref, and stop() returns to idle', async () => {
  const src = urlOf(wavOf(groove({ tempo: 120, seconds: 16, sampleRate: 8000 }), 8000));
  const view = mount(
    () => {
      const ref = useRef(null);
      const live = useBpm(ref);
      return { ...live, ref, beat: useBeat(live.listener) };
    },
    undefined,
    ({ ref }) => createElement('audio', { ref, src, loop: true }),
  );
  expect(view.value).toMatchObject({ bpm: null, stableBpm: null, state: 'idle', error: null });
  await view.value.start();
  await expect.poll(() => view.value.state).toBe('listening');
  const { listener } = view.value;
  let allowed = view.renders + 1;
  for (const event of ['bpm', 'stable', 'beat', 'lost']) listener.on(event, () => allowed++);
  await view.value.ref.current.play();
  const tempo = expect.closeTo(120, -0.5);
  await expect.poll(() => view.value).toMatchObject({ bpm: tempo, stableBpm: tempo, beat: { tempo } });
  expect(view.renders).toBeLessThanOrEqual(allowed);
  flushSync(view.value.stop);
  expect([listener.state, view.value.state, view.value.bpm]).toEqual(['disposed', 'idle', null]);
  view.value.ref.current.pause();
});

test('unmounting during the permission prompt turns the microphone off when it is granted', async () => {
  const { asked, track, grant } = prompt();
  const view = mount(() => useBpm({ type: 'microphone' }));
  const starts = [view.value.start(), view.value.start()];
  await expect.poll(() => view.value.state).toBe('starting');
  view.unmount();
  await Promise.all([...starts, view.value.start()]);
  grant();
  await expect.poll(() => track.readyState).toBe('ended');
  expect(asked).toHaveBeenCalledOnce();
});

test("useBpm can be started by a child's effect, and moves to a new source", async () => {
  const context = newContext();
  const Starter = ({ start }) => useEffect(() => void start(), [start]);
  const view = mount(useBpm, new GainNode(context), ({ start }) => createElement(Starter, { start }));
  await expect.poll(() => view.value.state).toBe('listening');
  const { listener } = view.value;
  view.render(new GainNode(context));
  expect(listener.state).toBe('disposed');
  await expect.poll(() => view.value.state).toBe('listening');
});

test('a refusal, an unplugging and a missing source show as errors, and start() works again', async () => {
  const first = prompt();
  const view = mount(useBpm, null);
  await view.value.start();
  await expect.poll(() => view.value.error?.message).toMatch(/no source/);
  view.render({ type: 'microphone' });
  view.value.start();
  first.refuse(new DOMException('', 'NotAllowedError'));
  await expect.poll(() => view.value.error?.message).toMatch(/Permission .* denied/);
  const second = prompt();
  second.grant();
  await view.value.start();
  await expect.poll(() => [view.value.state, view.value.error]).toEqual(['listening', null]);
  second.track.dispatchEvent(new Event('ended'));
  await expect
    .poll(() => [view.value.state, view.value.error?.message])
    .toEqual(['error', expect.stringMatching(/unplugged/)]);
});

test('useTapTempo takes events and times', () => {
  const view = mount(() => useTapTempo({ maxTaps: 8 }));
  for (const when of [0, { timeStamp: 400 }, 800]) flushSync(() => view.value.tap(when));
  expect(view.value).toMatchObject({ tempo: expect.closeTo(150), count: 3 });
  flushSync(view.value.reset);
  expect(view.value).toMatchObject({ tempo: null, count: 0, fit: null });
});

test('a new volume, mute, rate, offset or interval applies in mid-song, with no new download', async () => {
  const [url, fetched] = [clicks(), vi.spyOn(window, 'fetch')];
  onTestFinished(() => fetched.mockRestore());
  const view = mount((settings) => useAudioSync(url, settings, true), { howl: { volume: 0.5 } });
  await expect.poll(() => view.value.sync?.now().position).toBeGreaterThan(300);
  const [{ sync }, downloads] = [view.value, fetched.mock.calls.length];
  const positions = [];
  const onBeat = (...args) => positions.push(args[4].position);
  view.render({ howl: { volume: 0.2, mute: true, rate: 1.5 }, offset: 40, interval: 70, onBeat });
  await expect.poll(() => positions.length).toBeGreaterThan(3);
  expect([view.value.sync, sync.state, fetched.mock.calls.length]).toEqual([sync, 'playing', downloads]);
  expect([sync.sound.volume(), sync.sound.mute(), sync.rate, sync.offset]).toEqual([0.2, true, 1.5, 40]);
  expect([positions[0] > 300, positions.at(-1) % 70]).toEqual([true, 0]);
});
