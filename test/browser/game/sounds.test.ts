import { Sounds } from 'beatlock/game';
import { Howler } from 'howler';
import { expect, onTestFinished, test, vi } from 'vitest';
import { outputClockOf } from '../../../src/clock/output-clock.js';
import { clickBuffer, next, recordOutput, runningContext, signal, urlOf, watched } from '../../support/browser.js';
import { pacedContext } from '../../support/paced-context.js';
import { clickWav } from '../../support/signals.js';
import { record, tapClicks } from '../../support/tap.js';

const steady = (ms, level = 0.25) => signal(ms, () => level);
const peak = (samples) => samples.reduce((top, sample) => Math.max(top, Math.abs(sample)), 0);

async function soundsOf(sync, bank, options) {
  const sounds = new Sounds(sync, bank, options);
  onTestFinished(() => sounds.dispose());
  await sounds.ready;
  return sounds;
}

async function clicksOf(node, threshold) {
  const { times, stop } = await tapClicks(node, threshold);
  onTestFinished(stop);
  return times;
}

/** Plays each of `plays` (name, options, and ms to wait) from one exact time, and gives what came out, by ms from then. */
async function render(bank, plays, ms, options) {
  await pacedContext();
  const sounds = await soundsOf(null, bank, options);
  const recording = await recordOutput();
  const { currentTime, sampleRate } = Howler.ctx;
  const start = Math.ceil((currentTime + 0.25) * sampleRate) / sampleRate;
  const { signal: never } = new AbortController();
  for (const [name, shape, wait = 0] of plays) {
    sounds.play(name, { ...shape, at: { audioTime: start + wait / 1000, signal: never } });
  }
  await recording.reach(start + ms / 1000);
  sounds.dispose();
  return {
    at: (time, channel) => Math.round(recording.at(start + time / 1000, channel) * 100) / 100 + 0,
    peak: (from, to) => peak(recording.between(start + from / 1000, start + to / 1000)),
  };
}

test("a sound on the next beat or bar starts on the very frame of the song's click", async () => {
  await pacedContext();
  const { sync } = watched(clickBuffer(20_000, 60_000 / 437), { tempo: 437 });
  const sounds = await soundsOf(sync, { tick: clickBuffer(10, 100) });
  const [song, effects] = [await clicksOf(sync.output), await clicksOf(sounds.output)];
  await sync.ready;
  sync.play();
  for (const at of ['beat', 'beat', 'bar', '1/2']) await sounds.play('tick', { at }).done;
  await expect.poll(() => song.at(-1) > effects[3]).toBe(true);
  const beats = effects.map((time) => song.indexOf(time));
  expect(beats).not.toContain(-1);
  expect([beats[2] % 4, beats[3] % 2]).toEqual([0, 0]);
});

test('a scheduled sound moves with the rate, and a pause or a seek cancels it', async () => {
  const { pass } = await pacedContext();
  const { sync } = watched(null, { tempo: 60 }, true);
  const sounds = await soundsOf(sync, { tick: clickBuffer(10, 100) });
  const effects = await clicksOf(sounds.output);
  const cancelled = [];
  for (const move of [() => sync.pause(), () => sync.seek(100)]) {
    sync.seek(100);
    sync.play();
    await pass(0.1);
    const voice = sounds.play('tick', { at: 'bar' });
    move();
    await voice.done;
    cancelled.push(voice.state);
  }
  expect(cancelled).toEqual(['cancelled', 'cancelled']);
  await pass(0.1);
  // The seek that comes first does not cancel it.
  sync.seek(200);
  const ticks = [];
  sync.cue({ at: 'bar 2', interval: '4/4', catchUp: true, onSchedule: (tick) => ticks.push(tick) });
  const voice = sounds.play('tick', { at: 'bar' });
  sync.rate = 8;
  await voice.done;
  await expect.poll(() => effects.length && ticks.length).toBeTruthy();
  expect(effects).toHaveLength(1);
  expect(effects[0]).toBeCloseTo(ticks[0].audioTime, 4);
});

test('sprites load from a URL and play their own part', async () => {
  const src = urlOf(clickWav({ ms: 400, every: 1000, first: 250 }));
  const bank = { kit: { src, sprite: { quiet: [0, 100], loud: [200, 100] } } };
  const heard = await render(bank, [['quiet'], ['loud', {}, 300]], 600);
  expect([heard.peak(0, 345), heard.peak(355, 600)].map((level) => level < 0.01)).toEqual([true, true]);
  expect(heard.peak(349, 351)).toBeGreaterThan(0.5);
});

test('volume, pitch and the envelope shape a voice', async () => {
  const plays = [
    ['tone', { volume: 2, attack: 40, release: 40 }],
    ['tone', { pitch: 12 }, 200],
    ['tone', { loop: true, duration: 150, release: 20 }, 300],
  ];
  const { at } = await render({ tone: steady(100) }, plays, 500);
  expect([0, 20, 50, 80, 101].map((ms) => at(ms))).toEqual([0, 0.25, 0.5, 0.25, 0]);
  expect([248, 252].map((ms) => at(ms))).toEqual([0.25, 0]);
  expect([440, 458, 472].map((ms) => at(ms))).toEqual([0.25, 0.15, 0]);
});

test('pan and position place a voice, and reverb outlasts it', async () => {
  const plays = [
    ['tone', { pan: -1 }],
    ['tone', { position: [2, 0, 0] }, 100],
    ['tone', { reverb: 1 }, 200],
  ];
  const heard = await render({ tone: steady(50, 0.5) }, plays, 400);
  expect([heard.at(25, 0), heard.at(25, 1), heard.at(140, 0), heard.at(140, 1)]).toEqual([0.5, 0, 0, 0.25]);
  expect(heard.peak(160, 199)).toBe(0);
  expect(heard.peak(280, 400)).toBeGreaterThan(0.001);
});

test('a decay falls to the sustain, and a release starts from wherever that has got to', async () => {
  const plays = [
    ['tone', { attack: 20, decay: 40, sustain: 0.4, duration: 100, release: 40 }],
    ['tone', { decay: 100, sustain: 0, duration: 40, release: 20 }, 200],
  ];
  const { at } = await render({ tone: steady(300, 0.5) }, plays, 300);
  expect([10, 20, 40, 60, 100, 120, 141].map((ms) => at(ms))).toEqual([0.25, 0.5, 0.35, 0.2, 0.2, 0.1, 0]);
  expect([200.1, 240, 250, 261].map((ms) => at(ms))).toEqual([0.5, 0.3, 0.15, 0]);
});

test('a placed voice fades with distance and with facing away, and can be heard through HRTF', async () => {
  const cone = { coneInnerAngle: 60, coneOuterAngle: 90, coneOuterGain: 0.2 };
  const plays = [
    ['tone', { position: [6, 0, 0], orientation: [-1, 0, 0], panner: { distanceModel: 'linear', maxDistance: 11 } }],
    ['tone', { position: [1, 0, 0], orientation: [-1, 0, 0] }, 100],
    ['tone', { position: [1, 0, 0], orientation: [1, 0, 0] }, 200],
  ];
  const { at } = await render({ tone: { src: steady(50, 0.5), panner: cone } }, plays, 300);
  expect([40, 140, 240].map((ms) => at(ms, 1))).toEqual([0.25, 0.5, 0.1]);

  const sounds = await soundsOf(null, { tone: steady(50) });
  const connect = vi.spyOn(AudioNode.prototype, 'connect');
  onTestFinished(() => connect.mockRestore());
  sounds.play('tone', { position: [0, 0, 1], panner: { panningModel: 'HRTF' } }).set({ orientation: [0, 1, 0] });
  expect(connect.mock.calls.flatMap(([node]) => node.panningModel ?? [])).toEqual(['HRTF']);
  expect(() => sounds.play('tone', { orientation: [1, 0, 0] })).toThrow('for a sound with a position');
  expect(() => sounds.play('tone', { position: [0, 0, 1], panner: { panningModel: 'hrtf' } })).toThrow(
    "one of 'equalpower', 'HRTF'",
  );
});

test('one voice too many cuts off the oldest', async () => {
  const plays = [0.4, 0.8, 1.6].map((volume, i) => ['tone', { volume }, 50 * i]).reverse();
  const { at } = await render({ tone: steady(300) }, plays, 200, { voices: 2 });
  expect([25, 75, 125].map((ms) => at(ms))).toEqual([0.1, 0.3, 0.6]);
});

test('a voice that was to be cut off plays on if the newcomer is cancelled, and waits if that is moved', async () => {
  const { context, pass } = await pacedContext();
  const { sync } = watched(null, { tempo: 480 });
  const sounds = await soundsOf(sync, { hum: { src: steady(50), loop: true }, hush: steady(50, 0) }, { voices: 1 });
  const recording = await recordOutput();
  await sync.ready;
  sync.seek(100);
  sync.play();
  const hum = sounds.play('hum');
  const { audioTime: due } = sounds.play('hush', { at: 'bar' });
  sync.pause();
  await recording.reach(due + 0.05);
  expect([hum.state, recording.at(due + 0.02).toFixed(2)]).toEqual(['playing', '0.25']);

  sync.play();
  const moved = sounds.play('hush', { at: 'bar' });
  await pass(0.05);
  sync.rate = 0.5;
  await hum.done;
  await recording.reach(context.currentTime + 0.02);
  expect([-0.001, 0.004].map((after) => recording.at(moved.audioTime + after).toFixed(2))).toEqual(['0.25', '0.00']);
});

test('a release runs on until the moment at which a newcomer cuts it off', async () => {
  const { context, pass } = await pacedContext();
  const bank = { hum: { src: steady(50, 0.5), loop: true, release: 1000 }, hush: steady(50, 0) };
  const sounds = await soundsOf(null, bank, { voices: 1 });
  const recording = await recordOutput();
  const hum = sounds.play('hum');
  await pass(0.05);
  hum.stop();
  const audioTime = context.currentTime + 0.5;
  sounds.play('hush', { at: { audioTime, signal: new AbortController().signal } });
  await recording.reach(audioTime + 0.02);
  expect([-0.3, -0.1, 0.004].map((after) => recording.at(audioTime + after).toFixed(1))).toEqual(['0.4', '0.3', '0.0']);
});

test('the limiter turns a loud sum down, rather than clipping it', async () => {
  const bank = { sine: signal(200, (ms) => Math.sin(ms * Math.PI)) };
  const plays = Array.from({ length: 6 }, () => ['sine']);
  expect((await render(bank, plays, 200, { limiter: false })).peak(0, 200)).toBeCloseTo(6, 1);
  const limited = await render(bank, plays, 200);
  expect(limited.peak(0, 200)).toBeLessThanOrEqual(1);
  // A sixth of the way round its cycle, a sine that is not clipped is at half its peak.
  expect(limited.at(150 + 1 / 6) / limited.peak(150, 152)).toBeCloseTo(0.5, 1);
});

test('a voice can be changed and stopped, and Howler.stop() stops them all', async () => {
  await pacedContext();
  const sounds = await soundsOf(null, { hum: { src: steady(50), loop: true, pan: -1, release: 20 } });
  const recording = await record(sounds.output);
  onTestFinished(recording.stop);
  const levels = () => [0, 1].map((channel) => +recording.at(Howler.ctx.currentTime - 0.1, channel).toFixed(2));
  const [first, second] = [sounds.play('hum'), sounds.play('hum')];
  first.set({ volume: 2, pan: 1 });
  await expect.poll(levels).toEqual([0.25, 0.5]);
  first.stop();
  await expect.poll(levels).toEqual([0.25, 0]);
  expect(() => second.set({ position: [0, 0, 0] })).toThrow(/started with no position/);
  Howler.stop();
  await second.done;
  expect([first.state, second.state]).toEqual(['ended', 'ended']);
});

test('a count-in clicks one bar ahead of the song, and the metronome then keeps to it until a pause', async () => {
  const { pass } = await pacedContext();
  const { sync } = watched(clickBuffer(20_000, 150), { tempo: 400, signature: '3/4' });
  const sounds = await soundsOf(sync, { low: signal(1, () => 0.3), high: signal(1, () => 0.8) });
  const [song, clicks] = [await clicksOf(sync.output), await clicksOf(sounds.output, 0.2)];
  const accents = await clicksOf(sounds.output, 0.6);
  await sync.ready;
  sounds.metronome({ countIn: 1, volume: 1, sound: 'low', accent: 'high' });
  await expect.poll(() => song.length).toBeGreaterThan(3);
  sync.pause();
  await pass(0.7);
  expect((song[0] - clicks[0]) * 1000).toBeCloseTo(450, 1);
  expect(clicks.slice(3, 7)).toEqual(song.slice(0, 4));
  expect(clicks).toHaveLength(song.length + 3);
  expect(accents).toEqual(clicks.filter((_, i) => i % 3 === 0));
});

test('countInOnly falls silent where the song comes in', async () => {
  await pacedContext();
  const { sync } = watched(clickBuffer(500, 150), { tempo: 400 });
  const sounds = await soundsOf(sync, {});
  const clicks = await clicksOf(sounds.output, 0.3);
  await sync.ready;
  sounds.metronome({ countIn: 1, countInOnly: true });
  await next(sync, 'end');
  expect(clicks).toHaveLength(4);
});

test('a count-in that is stopped half way does not click through the song when that starts again', async () => {
  const { pass } = await pacedContext();
  const { sync } = watched(clickBuffer(5000, 150), { tempo: 400 });
  const sounds = await soundsOf(sync, {});
  const clicks = await clicksOf(sounds.output, 0.3);
  await sync.ready;
  sync.seek('bar 3');
  sounds.metronome({ countIn: 1, countInOnly: true });
  await pass(0.25);
  sync.stop();
  sync.play();
  await pass(1.3);
  expect(clicks).toHaveLength(1);
});

test("a stream's count-in has its first click, and none before it", async () => {
  const context = await runningContext();
  const { sync } = watched(urlOf(clickWav({ ms: 2000, every: 100 })), { stream: true, tempo: 600 });
  const sounds = await soundsOf(sync, {});
  await sync.ready;
  // A stream runs on the page's clock. With all the clocks held, the four clicks are due within one look ahead.
  const [now, currentTime] = [performance.now(), context.currentTime];
  const spies = [
    vi.spyOn(performance, 'now').mockReturnValue(now),
    vi.spyOn(context, 'currentTime', 'get').mockReturnValue(currentTime),
    vi.spyOn(context, 'outputLatency', 'get').mockReturnValue(0),
    vi.spyOn(outputClockOf(context), 'heardAt').mockImplementation((ms) => currentTime + (ms - now) / 1000),
  ];
  const start = vi.spyOn(AudioBufferSourceNode.prototype, 'start');
  sounds.metronome({ countIn: 1, countInOnly: true });
  const starts = start.mock.calls.map(([time]) => (time - currentTime).toFixed(1));
  for (const spy of [...spies, start]) spy.mockRestore();
  expect(starts).toEqual(['0.2', '0.3', '0.4', '0.5']);
});

test('a sound that the page may not play is dropped, and not saved up', async () => {
  await runningContext();
  const sounds = await soundsOf(null, { tone: steady(50) });
  await Howler.ctx.suspend();
  const blocked = vi.spyOn(Howler.ctx, 'resume').mockReturnValue(new Promise(() => {}));
  const voice = sounds.play('tone');
  await voice.done;
  blocked.mockRestore();
  expect(voice.state).toBe('cancelled');
});

test('bad input and failed loads are named', async () => {
  const sounds = new Sounds(null, { good: steady(10), bad: new Blob(['text']) });
  expect(() => sounds.play('bad')).toThrow(/still loading/);
  await expect(sounds.ready).rejects.toThrow(/not audio/);
  expect(() => sounds.play('bad')).toThrow(/not audio/);
  expect(() => sounds.play('god')).toThrow(/did you mean 'good'/);
  expect(() => sounds.play('good', { at: 'beat' })).toThrow(/pass an AudioSync/);
  expect(() => sounds.play('good', { pan: 2 })).toThrow(/pan must be a number from -1 to 1/);
  expect(() => new Sounds(null, { a: { src: 'a.wav', sprite: { a: [0, 1] } } })).toThrow(/Two sounds are named 'a'/);
  const howls = Howler._howls.length;
  sounds.dispose();
  expect(Howler._howls).toHaveLength(howls - 1);
  expect(() => sounds.play('good')).toThrow(/disposed/);
});
