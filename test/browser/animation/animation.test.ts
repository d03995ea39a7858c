import { animate, BeatGrid, bindCss } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { listen } from 'beatlock/live';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clickBuffer, runningContext, sleep, watched } from '../../support/browser.js';

const FADE = { opacity: [0, 1] };

function add(tag, properties = {}) {
  const element = document.body.appendChild(Object.assign(document.createElement(tag), properties));
  onTestFinished(() => element.remove());
  return element;
}

async function song(settings = { tempo: 120 }) {
  await runningContext();
  return watched(null, settings, true).sync;
}

/** Reads something after the scripts of the next frame, when it is as it will be painted. */
function painted(read) {
  return new Promise((resolve) => {
    const observer = new ResizeObserver(() => {
      observer.disconnect();
      resolve(read(document.timeline.currentTime));
    });
    observer.observe(document.documentElement);
  });
}

/** The median distance over some frames between what is painted and `expected(time)`, in runs. */
async function distance(progress, expected, frames = 9) {
  const gaps = [];
  while (gaps.length < frames) {
    await new Promise(requestAnimationFrame);
    const gap = await painted((time) => progress() - expected(time));
    gaps.push(Math.abs(gap - Math.round(gap)));
  }
  return gaps.sort((a, b) => a - b)[frames >> 1];
}
/** Asks until it is right, because the output clock steps on a busy machine, and an animation needs a moment to see that. */
const settled = (...args) => expect.poll(() => distance(...args), { timeout: 5000 });
const opacityOf = (element) => () => Number(getComputedStyle(element).opacity);
/** Two ms of a 500 ms beat. */
const CLOSE = 0.004;

test('it stays in phase through every change of the transport and the grid', async () => {
  const [sync, element] = [await song(), add('div')];
  animate(sync, element, FADE);
  const moves = [
    () => sync.seek(-1300),
    () => Object.assign(sync, { rate: 0.7 }),
    () => sync.pause(),
    () => sync.seek(777),
    () => sync.play(),
    () => sync.loop(1000, 1130),
    () => Object.assign(sync, { grid: BeatGrid.fromBeats([0, 1050, 1400, 2000]) }),
    () => sync.stop(),
  ];
  for (const move of moves) {
    move();
    await sleep(150);
    await settled(opacityOf(element), (time) => sync.at(time).phase).toBeLessThan(CLOSE);
  }
});

test.each([
  ['bar', {}, ({ beat }) => (beat - 1) / 3],
  ['1/8', {}, ({ beat }) => beat * 2],
  [700, {}, ({ position }) => (position - 100) / 700],
  ['1/4', { offset: 120 }, ({ beat }) => beat - 0.24],
])('every %s with %j', async (every, options, runs) => {
  const sync = await song({ grid: BeatGrid.constant({ tempo: 120, firstBeat: 100, pickup: 1, signature: '3/4' }) });
  const element = add('div');
  animate(sync, element, FADE, { every, ...options });
  await expect.poll(() => sync.now().position).toBeGreaterThan(200);
  await settled(opacityOf(element), (time) => runs(sync.at(time))).toBeLessThan(2 * CLOSE);
});

test('it takes over a CSS animation, by name or as an object, even a paused one', async () => {
  add('style', { textContent: '@keyframes up { from { opacity: 0 } } p { animation: up 9s 1s linear paused }' });
  const [sync, first, second] = [await song(), add('p'), add('p')];
  expect(animate(sync, first, 'up')).toBeInstanceOf(CSSAnimation);
  animate(sync, second.getAnimations()[0], { every: '1/4' });
  await expect.poll(() => sync.now().position).toBeGreaterThan(100);
  for (const element of [first, second]) {
    await settled(opacityOf(element), (time) => sync.at(time).phase).toBeLessThan(CLOSE);
  }
  expect(() => animate(sync, first, 'down')).toThrow(/CSS animation; got 'down'/);
});

test('steady play asks for no frames, and a cancelled animation for nothing at all', async () => {
  const sync = await song();
  const animation = animate(sync, add('div'), FADE);
  await expect.poll(() => sync.now().position).toBeGreaterThan(200);
  const frames = vi.spyOn(window, 'requestAnimationFrame');
  const looks = vi.spyOn(sync, 'timeView');
  onTestFinished(() => frames.mockRestore());
  await sleep(700);
  expect(frames).not.toHaveBeenCalled();
  expect(looks).toHaveBeenCalled();
  animation.cancel();
  await new Promise((resolve) => animation.addEventListener('cancel', resolve));
  looks.mockClear();
  sync.seek(300);
  await sleep(350);
  expect(looks).not.toHaveBeenCalled();
  expect(animation.playState).toBe('idle');
});

test('an animation that its user pauses stays paused, and one of a disposed sync stands still', async () => {
  const sync = await song();
  const [paused, left] = [animate(sync, add('div'), FADE), animate(sync, add('div'), FADE)];
  await expect.poll(() => left.playbackRate).toBeGreaterThan(0);
  paused.pause();
  sync.seek(100);
  await sleep(300);
  expect(paused.playState).toBe('paused');
  sync.dispose();
  expect(left.playbackRate).toBe(0);
});

test('bindCss keeps its properties current, and sleeps at rest', async () => {
  const [sync, element] = [await song({ tempo: 120, signature: '6/8' }), add('div')];
  const stop = bindCss(sync, element);
  const value = (name) => Number(element.style.getPropertyValue(`--${name}`));
  await expect.poll(() => sync.now().position).toBeGreaterThan(100);
  const phase = () => value('beat-phase');
  await settled(phase, (time) => sync.at(time).phase).toBeLessThan(CLOSE);
  sync.pause();
  sync.seek(2375);
  const names = ['beat', 'beat-phase', 'bar', 'bar-phase', 'beat-in-bar', 'tempo'];
  await expect.poll(() => names.map((name) => +value(name).toFixed(3))).toEqual([4.75, 0.75, 2, 0.583, 4, 120]);
  const looks = vi.spyOn(sync, 'now');
  await sleep(100);
  stop();
  sync.seek(0);
  await sleep(100);
  expect(looks).not.toHaveBeenCalled();
  expect(value('beat')).toBe(4.75);
});

test('both come to rest where an interruption leaves the sound', async () => {
  const [sync, element] = [await song(), add('div')];
  animate(sync, element, FADE);
  onTestFinished(bindCss(sync, element));
  await expect.poll(() => sync.now().position).toBeGreaterThan(100);
  await sync.context.suspend();
  for (const painted of [opacityOf(element), () => Number(element.style.getPropertyValue('--beat-phase'))]) {
    await settled(painted, () => sync.now().phase).toBeLessThan(CLOSE);
  }
});

test('it runs backwards with a deck', async () => {
  await runningContext();
  const [{ sync: deck }, element] = [watched(clickBuffer(20_000, 500), { tempo: 120 }, false, Deck), add('div')];
  const animation = animate(deck, element, FADE);
  await deck.ready;
  deck.seek(19_000);
  deck.reverse = true;
  deck.play();
  await expect.poll(() => animation.playbackRate).toBeCloseTo(-2);
  await settled(opacityOf(element), (time) => deck.at(time).phase).toBeLessThan(CLOSE);
});

test('both follow a live listener, and stand still when it ends', async () => {
  const context = await runningContext();
  const source = new AudioBufferSourceNode(context, { buffer: clickBuffer(2000, 500), loop: true });
  const listener = await listen(source);
  onTestFinished(() => source.stop());
  const element = add('div');
  const animation = animate(listener, element, FADE);
  onTestFinished(bindCss(listener, element));
  source.start();
  await expect.poll(() => listener.now().beat, { timeout: 40_000 }).toBeGreaterThan(2);
  const heard = (time) => listener.now().phase + (time - performance.now()) / 500;
  const value = (name) => Number(element.style.getPropertyValue(`--${name}`));
  await settled(opacityOf(element), heard, 31).toBeLessThan(0.03);
  await settled(() => value('beat-phase'), heard).toBeLessThan(0.03);
  expect(value('tempo')).toBeCloseTo(120, -1);
  listener.dispose();
  await expect.poll(() => [animation.playbackRate, value('tempo')]).toEqual([0, 0]);
});

test('bad input is named', async () => {
  const sync = await song();
  expect(() => animate(sync, null, FADE)).toThrow(/an element/);
  expect(() => animate(sync, add('div'), FADE, { every: 0 })).toThrow(/every must be at least 1 ms/);
  expect(() => animate(sync, add('div'), FADE, { duration: 1 })).toThrow(/has no 'duration'/);
  expect(() => bindCss(sync, '#id')).toThrow(/an element/);
  expect(() => bindCss(undefined, add('div'))).toThrow(/an AudioSync or a live listener/);
});
