import { BeatGrid } from 'beatlock';
import { Howler } from 'howler';
import { expect, onTestFinished, test, vi } from 'vitest';
import { outputClockOf } from '../../src/clock/output-clock.js';
import { clickBuffer, next, recordOutput, runningContext, signal, sleep, watched } from '../support/browser.js';
import { pacedContext } from '../support/paced-context.js';
import { CLICK_LEVEL } from '../support/signals.js';
import { tapClicks } from '../support/tap.js';

const LENGTH = 4000;
const ramp = (sampleRate) => signal(LENGTH, (position) => position / LENGTH, sampleRate);

/** Each tick's distance in song ms from what was really being rendered at its audio time. */
async function errorsOf(ticks, recording) {
  await recording.reach(ticks.at(-1).audioTime + 0.01);
  return ticks.map(({ audioTime, position }) => Math.abs(recording.at(audioTime) * LENGTH - position));
}

test('ticks fall on the rendered frames of the clicks, one each, to the end of the song', async () => {
  await pacedContext();
  const context = await runningContext();
  const clicks = await tapClicks(Howler.masterGain);
  onTestFinished(clicks.stop);
  const { sync, ticks, events } = watched(clickBuffer(1000, 125), { tempo: 120, interval: '1/16' }, true);
  await next(sync, 'end');
  await expect.poll(() => clicks.times.length).toBe(8);
  expect(ticks).toHaveLength(8);
  for (const [i, { audioTime }] of ticks.entries()) {
    expect(Math.abs(audioTime - clicks.times[i]) * context.sampleRate).toBeLessThanOrEqual(1);
  }
  expect(events).toEqual(['ready', 'play', 'end']);
  expect([sync.state, sync.stopped, sync.now().position]).toEqual(['stopped', true, 0]);
});

test.each([undefined, 32_000])(
  'ticks match the sound through pause, seek and rate (buffer at %s Hz)',
  async (sampleRate) => {
    await pacedContext();
    const recording = await recordOutput();
    // Off the block grid, so that no tick falls inside a fade.
    const { sync, ticks, hear } = watched(ramp(sampleRate), { interval: 50, firstBeat: 20 }, true);
    const changes = [];
    const moves = [
      () => sync.seek(1500),
      () => Object.assign(sync, { rate: 1.7 }),
      () => sync.sound.seek(0.4),
      () => sync.sound.rate(0.6),
      async () => {
        sync.pause();
        await sleep(100);
        sync.play();
      },
    ];
    for (const move of moves) {
      await hear(3);
      await move();
      changes.push(ticks.length);
    }
    await hear(4);
    sync.pause();
    const errors = await errorsOf(ticks, recording);
    // A tick in the last 64 frames before a jump is already fading.
    const fading = ({ audioTime }) => {
      const [a, b, c] = recording.between(audioTime, audioTime + 3 / sync.context.sampleRate);
      return Math.abs(c - a) * LENGTH > 0.5 || Math.abs(b - a) * LENGTH > 0.5;
    };
    const clear = errors.filter((_, i) => !fading(ticks[i]));
    expect(clear.length).toBeGreaterThanOrEqual(ticks.length - changes.length);
    expect(Math.max(...clear)).toBeLessThan(0.1);
  },
);

test('a counted loop of an awkward length keeps to the sound on every pass, then plays on', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const { sync, ticks, events, positions } = watched(ramp(), { interval: 1000, firstBeat: 910 });
  await sync.ready;
  sync.seek(3890);
  sync.loop(3900.013, 3931.379, { times: 40 });
  sync.play();
  await next(sync, 'end');
  expect(positions()).toEqual(Array(40).fill(3910));
  expect(events.filter((name) => name === 'loop')).toHaveLength(39);
  expect(Math.max(...(await errorsOf(ticks, recording)))).toBeLessThan(0.05);
});

test('a loop between bars ticks at its start and not at its end, and exitLoop lets it run on', async () => {
  await pacedContext();
  const { sync, positions } = watched(clickBuffer(1000, 100), { tempo: 701, interval: '4/4' }, true);
  sync.loop('bar 2', 'bar 3');
  await next(sync, 'loop');
  sync.exitLoop();
  await next(sync, 'end');
  const bars = positions().map((position) => Math.round(sync.grid.beatAt(position) / 4) + 1);
  expect(bars.join('')).toMatch(/^122+3$/);
});

test('playAt starts on its frame at full level, after a count-in', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const counted = [];
  const { sync, ticks, hear } = watched(clickBuffer(1000, 500), {
    tempo: 600,
    'bar 0': { interval: '1/4', duration: '4/4', catchUp: true, onBeat: (...args) => counted.push(args[4].beatInBar) },
  });
  await sync.ready;
  const start = Math.ceil(sync.context.currentTime + 0.5);
  sync.seek('bar 0');
  sync.playAt(start);
  await hear(1);
  await recording.reach(start + 0.41);
  expect(counted).toEqual([1, 2, 3, 4]);
  expect(ticks[0].audioTime).toBeCloseTo(start + 0.4, 9);
  expect(recording.at(start + 0.4 - 0.0001)).toBe(0);
  expect(recording.at(start + 0.4 + 0.0001)).toBeCloseTo(CLICK_LEVEL, 3);
});

test('playing from 0 does not fade in, and neither a seek nor a pause clicks', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const { sync, ticks, hear } = watched(
    signal(20_000, (position) => (position < 10_000 ? 0.5 : -0.5)),
    { interval: 50 },
    true,
  );
  await hear(2);
  sync.seek(10_500);
  await hear(4);
  sync.pause();
  const end = sync.context.currentTime + 0.1;
  await recording.reach(end);
  const samples = recording.between(ticks[0].audioTime + 2 / sync.context.sampleRate, end);
  expect([samples[0], Math.min(...samples), samples.at(-1)]).toEqual([0.5, -0.5, 0]);
  expect(samples.slice(1).every((sample, i) => Math.abs(sample - samples[i]) < 0.02)).toBe(true);
});

test('a sound started from onSchedule lands on the same frame as the song', async () => {
  await pacedContext();
  const context = await runningContext();
  const [song, extra] = [new GainNode(context), new GainNode(context)];
  const taps = await Promise.all([tapClicks(song), tapClicks(extra)]);
  const onSchedule = ({ audioTime, index }) => {
    const source = new AudioBufferSourceNode(context, { buffer: clickBuffer(10, 100) });
    source.connect(extra);
    if (index) source.start(audioTime);
  };
  const { sync } = watched(clickBuffer(1000, 200), { interval: 200, lookAhead: 2000, onSchedule }, true);
  sync.output.connect(song);
  await next(sync, 'end');
  await expect.poll(() => taps.map(({ times }) => times.length)).toEqual([5, 4]);
  for (const [i, time] of taps[1].times.entries()) expect(time).toBeCloseTo(taps[0].times[i + 1], 4);
});

test('a callback is never early, and now() and at() agree with it', async () => {
  const seen = [];
  const onBeat = (_sound, _now, _start, _settings, tick) => {
    const rendered = sync.context.currentTime;
    const [before, now, after] = [performance.now(), sync.now(), performance.now()];
    const [from, to] = [sync.at(before - 20), sync.at(after + 20)];
    // While the output has run dry or is finding its place again, now() waits for the sound and at() cannot know.
    const clock = outputClockOf(sync.context);
    if (clock.settled && clock.heardAt(after) < rendered && clock.heard() <= clock.heardAt(performance.now()))
      seen.push({ tick, now, from, to });
  };
  const { sync } = watched(null, { tempo: 480, interval: '1/4', offset: 30, onBeat }, true);
  await expect.poll(() => seen.length).toBeGreaterThan(5);
  for (const { tick, now, from, to } of seen) {
    expect(tick.late).toBeGreaterThanOrEqual(0);
    expect(now.position).toBeGreaterThanOrEqual(tick.position);
    expect([from.position <= now.position, now.position <= to.position]).toEqual([true, true]);
  }
});

test('a new grid takes over while playing', async () => {
  const { sync, positions, hear } = watched(null, { tempo: 600, interval: '1/4' }, true);
  await hear(2);
  sync.grid = BeatGrid.constant({ tempo: 600, firstBeat: 33 }).toJSON();
  await expect.poll(() => positions().at(-1) % 100).toBe(33);
  expect(sync.grid.firstBeat).toBe(33);
});

test('an interruption freezes the beats with the sound, and they go on together', async () => {
  const { sync, ticks, events, positions, hear } = watched(ramp(), { interval: 50, firstBeat: 20 }, true);
  await hear(3);
  sync.context.suspend();
  await next(sync, 'interrupted');
  await sleep(300);
  const [count, { position }] = [ticks.length, sync.now()];
  await sleep(200);
  expect([sync.state, sync.sound.playing(), ticks.length, sync.now().position]).toEqual([
    'interrupted',
    false,
    count,
    position,
  ]);
  document.body.click();
  await hear(4);
  expect(events).toEqual(['ready', 'play', 'interrupted', 'play']);
  expect(positions()).toEqual(ticks.map((_, i) => 20 + 50 * i));
});

test('a seek shows while the sound is interrupted and paused', async () => {
  const { sync, hear } = watched(ramp(), { interval: 50 }, true);
  await hear(1);
  await sync.context.suspend();
  sync.pause();
  sync.seek(3000);
  expect(sync.now().position).toBe(3000);
});

// Chromium's clock sometimes runs on without the sources while its output stops or restarts. Here the source always does.
test.each([
  ['a suspension', (context) => context.suspend().then(() => context.resume())],
  [
    'a jump of the output',
    (context) => {
      context.getOutputTimestamp = () => {
        const { contextTime, performanceTime } = AudioContext.prototype.getOutputTimestamp.call(context);
        return { contextTime, performanceTime: performanceTime + 12 };
      };
      onTestFinished(() => Reflect.deleteProperty(context, 'getOutputTimestamp'));
    },
  ],
])('sound that has fallen behind the clock is put right after %s', async (_, disturb) => {
  const recording = await recordOutput();
  const { start } = AudioBufferSourceNode.prototype;
  const behind = vi.spyOn(AudioBufferSourceNode.prototype, 'start').mockImplementation(function (when, offset) {
    start.call(this, when, offset - 0.01);
  });
  onTestFinished(() => behind.mockRestore());
  const { sync, ticks, hear } = watched(ramp(), { interval: 50, firstBeat: 20 });
  sync.seek(100);
  sync.play();
  await hear(5);
  expect(Math.min(...(await errorsOf(ticks, recording)))).toBeGreaterThan(9.9);

  behind.mockRestore();
  const latestStart = () => sync.timeView().playhead.segments.at(-2).audioTime;
  const before = latestStart();
  await disturb(sync.context);
  await expect.poll(latestStart).toBeGreaterThan(before);
  const audioTime = latestStart();
  await hear(8);
  const later = ticks.filter((tick) => tick.audioTime >= audioTime);
  expect(Math.max(...(await errorsOf(later, recording)))).toBeLessThan(0.05);
});

test('putting right a sound that was not behind changes no sample', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const { sync, ticks, hear } = watched(ramp(), { interval: 50, firstBeat: 20 }, true);
  for (let i = 0; i < 3; i++) {
    await hear(2);
    outputClockOf(sync.context).dispatchEvent(new Event('step'));
  }
  await hear(3);
  expect(sync.timeView().playhead.segments.filter(({ rate }) => rate).length).toBeGreaterThanOrEqual(4);
  await recording.reach(ticks.at(-1).audioTime);
  const samples = recording.between(ticks[0].audioTime, ticks.at(-1).audioTime);
  const first = sync.buffer.getChannelData(0).indexOf(samples[0]);
  expect(samples).toEqual([...sync.buffer.getChannelData(0).subarray(first, first + samples.length)]);
});

test("Safari's reported quirks, faked: a frozen clock is restarted, and the silent switch is overruled", async () => {
  const context = await runningContext();
  const { sync, hear } = watched(null, { interval: 50 });
  const frozenAt = context.currentTime;
  Object.defineProperty(context, 'currentTime', { configurable: true, get: () => frozenAt });
  context.addEventListener('statechange', () => Reflect.deleteProperty(context, 'currentTime'), { once: true });
  navigator.audioSession = { type: 'auto' };
  onTestFinished(() => Reflect.deleteProperty(navigator, 'audioSession'));
  sync.play();
  await next(sync, 'interrupted');
  await next(sync, 'play');
  await hear(2);
  expect([sync.state, navigator.audioSession.type]).toEqual(['playing', 'playback']);
});

test('a rate that keeps being set does not put off the end', async () => {
  const { sync, events } = watched(clickBuffer(300, 100), {}, true);
  const timer = setInterval(() => Object.assign(sync, { rate: sync.rate === 1 ? 1.1 : 1 }), 10);
  onTestFinished(() => clearInterval(timer));
  await next(sync, 'end');
  await sleep(200);
  expect(events).toEqual(['ready', 'play', 'end']);
});

test('a seek to the very end makes no sound', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const { sync } = watched(ramp());
  await sync.ready;
  const from = sync.context.currentTime;
  sync.seek(LENGTH);
  sync.play();
  await next(sync, 'end');
  const to = sync.context.currentTime;
  await recording.reach(to);
  expect(recording.between(from, to).filter(Boolean)).toEqual([]);
});
