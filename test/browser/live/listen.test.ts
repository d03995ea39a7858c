import { listen } from 'beatlock/live';
import { Howler } from 'howler';
import { expect, onTestFinished, test, vi } from 'vitest';
import { groove, missOf } from '../../node/live/music.js';
import { endOtherHowl, hurryAutoSuspend, next, runningContext, sleep, urlOf } from '../../support/browser.js';
import { bufferOf, wavOf } from '../../support/signals.js';
import { newContext, newElement, watchSpeakers } from './support.js';

const TEMPO = 128;
const music = groove({ tempo: TEMPO, seconds: 15, sampleRate: 22_050 });

async function open(source, options?) {
  const live = await listen(source, options);
  onTestFinished(() => live.dispose());
  return live;
}

test('a node: beats are predicted, now() agrees with them, and the end of the sound is lost', async () => {
  const context = newContext();
  const source = new AudioBufferSourceNode(context, { buffer: bufferOf(music, 22_050), loop: true });
  const live = await open(source);
  expect([live.state, live.tempo, live.now().tempo]).toEqual(['searching', null, 0]);
  // With the clock stopped, no stall can make the start late.
  await context.suspend();
  const start = context.currentTime + 0.1;
  source.start(start);
  await context.resume();
  expect((await next(live, 'stable')).tempo).toBeCloseTo(TEMPO, -0.5);
  const beats = [];
  const counts = [];
  live.on('beat', (beat) => beats.push({ ...beat, now: live.now() }));
  while (beats.length < 5) counts.push(await sleep(5).then(() => live.now().beat));
  for (const beat of beats) {
    expect(Math.abs(missOf((beat.audioTime - start) * 1000, TEMPO))).toBeLessThan(25);
    expect(beat.late).toBeGreaterThanOrEqual(0);
    expect(Math.floor(beat.now.beat)).toBeGreaterThanOrEqual(beat.beat);
  }
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  expect(live.state).toBe('tracking');
  source.stop();
  await next(live, 'lost');
  expect([live.state, live.tempo, live.stableTempo]).toEqual(['searching', null, null]);
});

test('a MediaStream is tracked in silence, its owner keeps it, and our context is closed', async () => {
  const context = newContext();
  const source = new AudioBufferSourceNode(context, { buffer: bufferOf(music, 22_050), loop: true });
  const { stream } = source.connect(new MediaStreamAudioDestinationNode(context)) as MediaStreamAudioDestinationNode;
  source.start();
  const level = watchSpeakers();
  const terminate = vi.spyOn(Worker.prototype, 'terminate');
  onTestFinished(() => terminate.mockRestore());
  const live = await open(stream);
  await next(live, 'beat');
  expect(level()).toBe(0);
  live.dispose();
  expect([live.state, stream.active]).toEqual(['disposed', true]);
  expect(terminate).toHaveBeenCalled();
  await expect.poll(() => live.context.state).toBe('closed');
});

test('a URL plays until dispose', async () => {
  const level = watchSpeakers();
  const live = await open(urlOf(wavOf(music, 22_050)));
  await expect.poll(level).toBeGreaterThan(0.02);
  live.dispose();
  expect(live.element.paused).toBe(true);
  await expect.poll(level).toBe(0);
});

test('an element keeps sounding when listened to twice, and after dispose', async () => {
  const level = watchSpeakers();
  const element = newElement(urlOf(wavOf(music, 22_050)));
  const both = await Promise.all([open(element), open({ type: 'audio', element })]);
  await element.play();
  await Promise.all(both.map((live) => next(live, 'bpm')));
  for (const live of both) live.dispose();
  element.pause();
  await expect.poll(level).toBe(0);
  await element.play();
  await expect.poll(level).toBeGreaterThan(0.02);
});

test('an element that is given its media later, as by hls.js, is heard from then', async () => {
  const element = new Audio();
  onTestFinished(() => element.pause());
  const live = await open(element);
  element.src = urlOf(wavOf(music, 22_050));
  await element.play();
  expect((await next(live, 'bpm')).confidence).toBeGreaterThan(0);
});

test("an element that is unloaded with src = '' is waited for, before and while it is listened to", async () => {
  const element = newElement(urlOf(wavOf(music, 22_050)));
  const before = await open(element);
  element.src = '';
  await new Promise((resolve) => element.addEventListener('error', resolve));
  const both = [before, await open(element)];
  element.src = urlOf(wavOf(music, 22_050));
  await element.play();
  await expect.poll(() => both.map(({ state }) => state)).toEqual(['tracking', 'tracking']);
});

test('an element is followed from a file to a MediaStream and back', async () => {
  const context = newContext();
  const url = urlOf(wavOf(music, 22_050));
  const element = newElement(url);
  const live = await open(element);
  const meter = live.node.connect(new AnalyserNode(live.context));
  const samples = new Float32Array(meter.fftSize);
  const lowest = () => meter.getFloatTimeDomainData(samples) ?? Math.min(...samples);
  const play = (offset) => {
    const level = new ConstantSourceNode(context, { offset });
    level.start();
    element.srcObject = level.connect(new MediaStreamAudioDestinationNode(context)).stream;
    return element.srcObject.getTracks()[0];
  };
  const first = play(0.5);
  await expect.poll(lowest).toBeCloseTo(0.5);
  play(0.25);
  await expect.poll(lowest).toBeCloseTo(0.25);
  first.dispatchEvent(new Event('ended'));
  element.srcObject = null;
  await element.play();
  await expect.poll(lowest).toBeLessThan(-0.02);
  expect(live.state).not.toBe('failed');
});

test("a node of Howler's context wakes it, and keeps Howler from suspending it", async () => {
  const context = await runningContext();
  await context.suspend();
  const [first, second] = [await open(new GainNode(context)), await open(new GainNode(context))];
  await expect.poll(() => context.state).toBe('running');
  hurryAutoSuspend();
  first.dispose();
  await endOtherHowl();
  await sleep(400);
  expect([context.state, Howler.autoSuspend]).toEqual(['running', true]);
  second.dispose();
  await expect.poll(() => context.state).toBe('suspended');
});

test('a context that is closed under it fails it', async () => {
  const context = newContext();
  const live = await open(new GainNode(context));
  const error = next(live, 'error');
  context.close();
  expect((await error).message).toMatch(/AudioContext was closed/);
  expect(live.state).toBe('failed');
});

test('an abort during the permission prompt rejects at once, and a late grant is turned off', async () => {
  const { stream } = new MediaStreamAudioDestinationNode(newContext());
  const prompt = Promise.withResolvers<MediaStream>();
  const ask = vi.spyOn(navigator.mediaDevices, 'getUserMedia').mockReturnValue(prompt.promise);
  onTestFinished(() => ask.mockRestore());
  const life = new AbortController();
  const opening = listen('microphone', { signal: life.signal });
  life.abort();
  await expect(opening).rejects.toMatchObject({ name: 'AbortError' });
  prompt.resolve(stream);
  await expect.poll(() => stream.getTracks()[0].readyState).toBe('ended');
});

test('what cannot be listened to is refused by name', async () => {
  const context = newContext();
  const taken = newElement(urlOf(wavOf(music, 22_050)));
  context.createMediaElementSource(taken);
  const cases = [
    [null, /source must be 'microphone', .*got null/],
    ['', /source must be/],
    [{ type: 'audio', element: null }, /source.element must be an audio or video element/],
    [new MediaStream(), /no live audio track/],
    [context.destination, /no output/],
    [new GainNode(new OfflineAudioContext(1, 128, 44_100)), /OfflineAudioContext/],
    [taken, /already connected to Web Audio/],
    [urlOf('not audio'), /not audio that this browser can decode/],
  ];
  for (const [source, message] of cases) await expect(listen(source)).rejects.toThrow(message);
  await expect(listen('microphone', { maxtempo: 100 })).rejects.toThrow(/did you mean 'maxTempo'/);
});
