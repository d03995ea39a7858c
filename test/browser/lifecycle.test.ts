import { AudioSync } from 'beatlock';
import { Howler } from 'howler';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { clickBuffer, next, sleep, urlOf, watched } from '../support/browser.js';
import { clickWav, wavOf } from '../support/signals.js';

const wav = () => clickWav({ ms: 1000, every: 250 });

describe('sources', () => {
  const dataUrl = () =>
    `data:audio/wav;base64,${btoa(Array.from(new Uint8Array(wav()), (byte) => String.fromCharCode(byte)).join(''))}`;
  test.each([
    ['a URL with no extension', () => urlOf(wav())],
    ['a URL object', () => new URL(urlOf(wav()))],
    ['a data URL', dataUrl],
    ['fallbacks', () => [urlOf('not audio'), new Blob([]), urlOf(wav())]],
    ['a File', () => new File([wav()], 'song.mp3')],
    ['a Blob', () => new Blob([wav()])],
    ['a byte view', () => new Uint8Array(wav())],
    ['an AudioBuffer', () => clickBuffer(1000, 250, 22_050)],
  ])('%s plays', async (_, source) => {
    const { sync, positions, hear } = watched(source(), {}, true);
    expect(sync.state).toBe('loading');
    await hear(1);
    expect([Math.round(sync.duration), positions()[0], sync.buffer.numberOfChannels]).toEqual([1000, 0, 1]);
  });

  test('a URL that is already loaded is shared, and outlives the sync that loaded it', async () => {
    const url = urlOf(wav());
    const first = watched(url).sync;
    await first.ready;
    const { sync, hear } = watched(url);
    await sync.ready;
    expect(sync.buffer).toBe(first.buffer);
    first.dispose();
    sync.play();
    await hear(1);
  });

  test("an ArrayBuffer stays the caller's", async () => {
    const bytes = wav();
    await watched(bytes).sync.ready;
    expect(bytes.byteLength).toBe(wav().byteLength);
  });

  test('a file that is not audio fails by name, everywhere that one might listen', async () => {
    const onloaderror = vi.fn();
    const { sync, errors } = watched(new File(['text'], 'notes.mp3'), { howl: { onloaderror } }, true);
    await expect(sync.ready).rejects.toThrow(
      "Could not load 'notes.mp3': it is not audio that this browser can decode",
    );
    await expect.poll(() => onloaderror.mock.calls.length).toBe(1);
    expect([sync.state, sync.stopped, errors.length]).toEqual(['failed', true, 1]);
    await sync.init(wav());
    expect(sync.state).toBe('stopped');
  });
});

describe("beattool's API", () => {
  test('onBeat gets the Howl, the two times and the untouched settings', async () => {
    const calls = [];
    const settings = Object.freeze({ interval: '1/16', tempo: 240, delay: 10, onBeat: (...args) => calls.push(args) });
    const sync = new AudioSync();
    onTestFinished(() => sync.dispose());
    expect([sync.state, sync.sound, sync.times]).toEqual(['empty', undefined, []]);
    const [src, onplay, onstop, before] = [[urlOf(clickWav({ ms: 30_000, every: 500 }))], vi.fn(), vi.fn(), Date.now()];
    await sync.init(src, settings);
    sync.play(onplay);
    await expect.poll(() => calls.length).toBeGreaterThan(1);
    const [sound, now, startTime, intervals, tick] = calls.at(-1);
    expect([sound === sync.sound, intervals === settings, sync.src === src, sync.stopped]).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect([now >= before, now <= Date.now(), tick.position]).toEqual([true, true, 10 + 62.5 * tick.index]);
    expect(now - startTime).toBeCloseTo(tick.position, 2);
    expect(sync.times).toEqual([calls.at(-2)[1], now]);
    expect([sync.stop(onstop), sync.stopped]).toEqual([true, true]);
    await expect.poll(() => [onplay.mock.calls.length, onstop.mock.calls.length]).toEqual([1, 1]);
    expect(sync.calcInterval('3/8', 120)).toBe(750);
  });

  test('the defaults are 60 BPM and 250 ms, and with no source it is a metronome', async () => {
    const { sync, ticks, hear } = watched(undefined);
    await sync.ready;
    expect([sync.state, sync.duration]).toEqual(['stopped', Infinity]);
    sync.play();
    await hear(2);
    expect(ticks[1]).toMatchObject({ position: 250, beat: 0.25 });
  });
});

test('while loading, only the last wish of each kind applies', async () => {
  const { sync, events } = watched(wav(), { tempo: 480 }, true);
  sync.seek(100);
  sync.seek('bar 2');
  sync.rate = 2;
  sync.pause();
  await sync.ready;
  await sleep(0);
  expect([sync.state, sync.now().position, sync.rate]).toEqual(['paused', 500, 2]);
  expect(events).not.toContain('play');
});

test('a seek and a loop that wait for the load keep their order', async () => {
  const [a, b] = [watched(wav()).sync, watched(wav()).sync];
  a.loop(100, 200);
  for (const sync of [a, b]) sync.seek(500);
  b.loop(100, 200);
  await Promise.all([a.ready, b.ready]);
  expect([a.now().position, b.now().position]).toEqual([500, 100]);
});

test('init() replaces a load, and keeps listeners and added cues', async () => {
  const { sync, events } = watched(urlOf(wav()));
  const first = sync.ready;
  const onBeat = vi.fn();
  sync.cue({ at: '0:00.1', duration: 1, onBeat });
  sync.init(clickBuffer(200, 100), {}, true);
  await expect(first).rejects.toMatchObject({ name: 'AbortError' });
  await next(sync, 'end');
  expect([events, onBeat.mock.calls.length]).toEqual([['ready', 'play', 'end'], 1]);
});

describe('callbacks', () => {
  test('that throw or reject are reported, and stop nothing', async () => {
    const fail = () => {
      throw new Error('oops');
    };
    const settings = { interval: 100, onBeat: fail, 0: { duration: 1, onSchedule: fail, onBeat: async () => fail() } };
    const { sync, positions, errors } = watched(clickBuffer(300, 100), settings, true);
    sync.on('play', fail);
    await next(sync, 'end');
    expect([positions(), errors.map(({ message }) => message)]).toEqual([[0, 100, 200], Array(6).fill('oops')]);
  });

  test('may seek, add a cue, cancel one and dispose', async () => {
    const log = [];
    const note = (name, then) => (_sound, _now, _start, _settings, tick) => {
      log.push(`${name} ${tick.position}`);
      then();
    };
    const second = note('second', () => {
      cancel();
      sync.cue({ at: 900_000, onBeat: note('third', () => sync.dispose()) });
      sync.cue({ at: 900_000, onBeat: note('never', () => {}) });
      sync.seek(900_000);
    });
    const { sync } = watched(
      null,
      { 0: { interval: 100_000, duration: 1, onBeat: note('first', () => sync.seek(500_000)) } },
      true,
    );
    const cancel = sync.cue({ at: 500_000, interval: 100_000, onBeat: second });
    await expect.poll(() => sync.state).toBe('disposed');
    await sleep(100);
    expect(log).toEqual(['first 0', 'second 500000', 'third 900000']);
  });
});

test('dispose() is safe twice and mid-load, and leaves no Howl or worker', async () => {
  const [made, ended] = [vi.spyOn(URL, 'createObjectURL'), vi.fn()];
  // Only this test's workers are counted. On a slow machine, that of an earlier test may still be on its way out.
  class CountedWorker extends Worker {
    terminate() {
      ended();
      super.terminate();
    }
  }
  vi.stubGlobal('Worker', CountedWorker);
  onTestFinished(() => void vi.restoreAllMocks().unstubAllGlobals());
  const url = urlOf(wav());
  const syncs = [watched(url, {}, true), watched(wav(), {}, true), watched(url, { stream: true }, true)];
  for (const { sync } of [...syncs, ...syncs]) sync.dispose();
  for (const { sync } of syncs) await expect(sync.ready).rejects.toMatchObject({ name: 'AbortError' });
  // One blob is the song, and one the worker that the three shared.
  expect(made).toHaveBeenCalledTimes(2);
  await expect.poll(() => ended.mock.calls.length).toBe(1);
  await sleep(100);
  expect([syncs.flatMap(({ events }) => events), Howler._howls]).toEqual([[], []]);
  expect(() => syncs[0].sync.play()).toThrow('disposed');
});

test('cues that would flood the page fail at once, with the limit', async () => {
  const cues = Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [-i, { interval: 1 }]));
  const { sync, errors } = watched(null, cues, true);
  await next(sync, 'error');
  expect([sync.state, errors[0].message]).toEqual(['failed', expect.stringContaining('over 100000 times a second')]);
});

test.each(['a file', 'a URL'])('%s that is too long to decode is refused from its header', async (kind) => {
  // The library waits a few seconds for the header and then decodes anyway. A busy machine can take longer than that.
  const real = window.setTimeout;
  const patient = vi.spyOn(window, 'setTimeout').mockImplementation((run, ms) => real(run, ms >= 1500 ? 60_000 : ms));
  onTestFinished(() => patient.mockRestore());
  const long = wavOf(new Float32Array(3000 * 60 * 91), 3000);
  await expect(watched(kind === 'a URL' ? urlOf(long) : long).sync.ready).rejects.toThrow('it lasts 91 minutes');
});

test('the worker is left alone while nothing plays', async () => {
  const { sync, hear } = watched(null, { interval: 50 }, true);
  const posted = vi.spyOn(Worker.prototype, 'postMessage');
  onTestFinished(() => posted.mockRestore());
  await expect.poll(() => posted.mock.calls.length).toBeGreaterThan(0);
  await hear(1);
  sync.pause();
  await expect.poll(() => sync.now().position).toBe(sync.sound.seek() * 1000);
  await sleep(300);
  posted.mockClear();
  await sleep(1200);
  expect(posted).not.toHaveBeenCalled();
});

test.each([
  [(sync) => sync.seek('soon'), "seek(time) must be milliseconds, a clock time such as '1:05.800'"],
  [(sync) => sync.loop(500, 400), "A loop's end must be at least 10 ms after its start, 500; got 400"],
  [(sync) => sync.loop(2000, 3000), "A loop's start must be within the song; got 2000"],
  [(sync) => sync.loop(0, 400, { times: 1.5 }), 'times must be a whole number of 1 or more; got 1.5'],
  [(sync) => Object.assign(sync, { rate: 0 }), 'rate must be a number from 0.0625 to 16; got 0'],
  [(sync) => sync.on('ended', () => {}), "on() has no 'ended'; did you mean 'end'?"],
  [(sync) => sync.cue({ at: 'bar 1 beat 9' }), 'A beat of bar 1 must be within 4/4; got 9'],
  [(sync) => sync.init(wav(), { interval: 0 }), 'settings.interval must be at least 1 ms'],
])('a bad call throws and changes nothing (%#)', async (call, message) => {
  const { sync } = watched(wav());
  await sync.ready;
  expect(() => call(sync)).toThrow(message);
  expect([sync.state, sync.rate, sync.duration]).toEqual(['stopped', 1, 1000]);
});
