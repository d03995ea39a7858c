import { animate, bindCss } from 'beatlock';
import { Spectrum } from 'beatlock/bands';
import { Judge } from 'beatlock/game';
import { useAudioSync, useBeat, useSchedule } from 'beatlock/react';
import { act, createElement, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { logged, manualClock, stored } from '../support/manual.js';

beforeEach(() => {
  vi.useFakeTimers();
  for (const name of ['AudioContext', 'Worker', 'fetch']) vi.stubGlobal(name, () => expect.unreachable(name));
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

async function mount(use, props) {
  const root = createRoot(document.createElement('div'));
  const view = {
    render: (given) => act(async () => root.render(createElement(StrictMode, null, createElement(Probe, given)))),
  };
  function Probe(given) {
    view.value = use(given);
    return null;
  }
  await view.render(props);
  onTestFinished(() => root.unmount());
  return view;
}

test('an hour runs under fake timers, with a Judge that misses every note', async () => {
  const clock = manualClock();
  const { sync, log } = logged(document.createElement('video'), { analysis: stored(3_600_000) }, ['end']);
  const judge = new Judge(sync, { notes: Array.from({ length: 60 }, (_, i) => ({ at: i * 60_000 })) });
  sync.play();
  await clock.advance(3_600_000);
  expect([log.length, log.at(-1), judge.score.counts.miss]).toEqual([7201, 'end', 60]);
});

test('bindCss is right after each advance and each seek, with no frame', async () => {
  const clock = manualClock();
  const { sync } = logged('song.mp3', { tempo: 120 });
  const element = document.createElement('div');
  onTestFinished(bindCss(sync, element));
  const read = () => ['--beat', '--bar', '--bar-phase'].map((name) => Number(element.style.getPropertyValue(name)));
  sync.play();
  await clock.advance(2250);
  expect(read()).toEqual([4.5, 2, 0.125]);
  sync.seek(1000);
  await clock.advance(0);
  expect(read()).toEqual([2, 1, 0.5]);
});

test('animate stands at the phase of the clock', async () => {
  const clock = manualClock();
  const { sync } = logged('song.mp3', { tempo: 120 });
  const animation = animate(sync, document.body, { opacity: [1, 0] }, { every: 'bar' });
  sync.play();
  await clock.advance(2500);
  vi.advanceTimersByTime(777);
  expect([animation.playState, animation.currentTime % 1000]).toEqual(['paused', 250]);
});

test('a Spectrum reads decoded audio at any position', async () => {
  const sampleRate = 44_100;
  const tone = (i) => Math.sin((2 * Math.PI * (i < sampleRate ? 440 : 110) * i) / sampleRate);
  const spectrum = new Spectrum();
  await spectrum.listen({ channels: [Float32Array.from({ length: 2 * sampleRate }, (_, i) => tone(i))], sampleRate });
  const loudest = (position) => {
    spectrum.update(position);
    const level = Math.max(...spectrum.notes);
    return [level && spectrum.notes.indexOf(level), Math.round(level)];
  };
  expect([1500, 500, 9000, -900].map(loudest)).toEqual([
    [45, 127],
    [69, 127],
    [0, 0],
    [0, 0],
  ]);
  await expect(spectrum.listen({ channels: [], sampleRate })).rejects.toThrow('channels');
});

test('the hooks follow it, and expose the transport', async () => {
  const clock = manualClock();
  const lines = [];
  const usePlayer = ({ src, word }) => {
    const player = useAudioSync(src, { analysis: stored(4000) });
    useSchedule(player.sync, [{ at: 700, word }], (line) => lines.push(line.word), { lead: 500 });
    return { ...player, tick: useBeat(player.sync, 'bar') };
  };
  const view = await mount(usePlayer, { src: 'a', word: 'old' });
  await view.render({ src: 'a', word: 'new' });
  await act(async () => {
    view.value.setVolume(0.4);
    view.value.setMuted(true);
    view.value.queue('b');
    view.value.play();
    await clock.advance(300);
  });
  await view.render({ src: 'a', word: 'newer' });
  await act(async () => {
    view.value.seek(2000, { at: 'beat' });
    await clock.advance(200);
  });
  expect([view.value.tick.bar, view.value.state, view.value.current, lines]).toEqual([2, 'playing', 'a', ['new']]);
  await act(async () => {
    view.value.setOffset(20);
    view.value.stopAt(2100);
    await clock.advance(200);
  });
  expect(view.value).toMatchObject({ current: 'b', offset: 20, volume: 0.4 });
  await view.render({ src: 'c' });
  expect([view.value.sync.volume, view.value.sync.muted, view.value.current]).toEqual([0.4, true, 'c']);
});
