import { analyze } from 'beatlock/analysis';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { SPARE_MS } from '../../../src/analysis/run/spare-worker.js';
import { band, beatsAt, worstError } from '../../node/analysis/music.js';
import { bufferOf, wavOf } from '../../support/signals.js';

const RATE = 44_100;
const beats = beatsAt(121.7, 45_000);
const music = band(beats, RATE);
const audio = { channels: [music, music], sampleRate: RATE };
const wav = wavOf(music, RATE);
const url = URL.createObjectURL(new Blob([wav]));
const notAudio = URL.createObjectURL(new Blob(['a text file']));

// The tests decide when a spare worker's time is up.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});

afterEach(() => {
  vi.runAllTimers();
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

function blobFromFrame(): Blob {
  const frame = document.body.appendChild(document.createElement('iframe'));
  onTestFinished(() => frame.remove());
  return new (frame.contentWindow as unknown as typeof globalThis).Blob([wav]);
}

function videoWithSources(): HTMLVideoElement {
  const video = document.createElement('video');
  for (const src of [notAudio, url]) video.append(Object.assign(document.createElement('source'), { src }));
  return video;
}

test.each([
  ['samples', () => audio],
  ['an AudioBuffer', () => bufferOf(music, RATE)],
  ['a URL', () => url],
  ['a URL object', () => new URL(url)],
  ['fallbacks', () => [notAudio, url]],
  ['a File under the wrong extension', () => new File([wav], 'song.mp3')],
  ['an ArrayBuffer', () => wav],
  ['bytes within a larger buffer', async () => new Uint8Array(await new Blob(['junk', wav]).arrayBuffer(), 4)],
  ['fallbacks that are not URLs', () => [new Blob(['a text file']), wav]],
  ['a Blob from another frame', blobFromFrame],
  ['an audio element', () => new Audio(url)],
  ['a video element with sources', videoWithSources],
])('finds the beats of %s, and leaves the buffers usable', async (_, source) => {
  const found = await analyze(await source());
  expect(worstError(found.beats, beats)).toBeLessThan(5);
  expect(found.grid?.tempo).toBeCloseTo(121.7, 1);
  expect(wav.byteLength).toBe(44 + 2 * Math.round(((beats[beats.length - 1] + 200) * RATE) / 1000));
  expect(music.length).toBe((wav.byteLength - 44) / 2);
});

test('works in a worker, and gives the same on the page if that is refused', async () => {
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  const fractions: number[] = [];
  const inWorker = await analyze(audio, { onProgress: (fraction) => fractions.push(fraction) });
  expect(post).toHaveBeenCalled();
  expect(fractions.length).toBeGreaterThan(4);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));

  vi.advanceTimersByTime(SPARE_MS);
  post.mockClear();
  vi.stubGlobal(
    'Worker',
    class {
      constructor() {
        throw new DOMException('Refused by the policy', 'SecurityError');
      }
    },
  );
  expect(JSON.stringify(await analyze(audio))).toBe(JSON.stringify(inWorker));
  expect(post).not.toHaveBeenCalled();
});

test('a worker serves one analysis after another, and ends when none follows', async () => {
  const terminate = vi.spyOn(Worker.prototype, 'terminate');
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  const first = await analyze(audio);
  await analyze({ channels: [band(beatsAt(90, 9000), 8000)], sampleRate: 8000 }, { maxTempo: 100 });
  vi.advanceTimersByTime(SPARE_MS - 1);
  const running = analyze(audio, { onProgress: (fraction) => fraction % 1 && vi.advanceTimersByTime(SPARE_MS) });
  expect(JSON.stringify(await running)).toBe(JSON.stringify(first));
  expect(new Set(post.mock.contexts).size).toBe(1);
  expect(terminate).not.toHaveBeenCalled();
  vi.advanceTimersByTime(SPARE_MS);
  expect(terminate).toHaveBeenCalledOnce();
  expect(vi.getTimerCount()).toBe(0);
});

test('a worker that met an error is not used again', async () => {
  const terminate = vi.spyOn(Worker.prototype, 'terminate');
  await expect(analyze({ channels: [music.with(5, Number.NaN)], sampleRate: RATE })).rejects.toThrow(/must be finite/);
  expect((await analyze(audio)).tempo).toBeCloseTo(121.7, 1);
  expect(terminate).toHaveBeenCalledOnce();
});

test('no samples have no pulse', async () => {
  expect((await analyze({ channels: [new Float32Array(0)], sampleRate: RATE })).tempo).toBeNull();
});

test('an abort ends the worker, and no progress follows it', async () => {
  const terminate = vi.spyOn(Worker.prototype, 'terminate');
  const controller = new AbortController();
  const onProgress = vi.fn((fraction: number) => fraction && controller.abort());
  await expect(analyze(audio, { signal: controller.signal, onProgress })).rejects.toMatchObject({ name: 'AbortError' });
  await analyze(audio);
  expect(terminate).toHaveBeenCalledOnce();
  expect(onProgress).toHaveBeenCalledTimes(2);
});

test('an abort does not wait for a download', async () => {
  vi.stubGlobal('fetch', () => new Promise(() => {}));
  await expect(analyze(url, { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('analyses can overlap, and leave no worker', async () => {
  const terminate = vi.spyOn(Worker.prototype, 'terminate');
  const [whole, half] = await Promise.all([analyze(audio), analyze(audio, { maxTempo: 100 })]);
  expect(whole.tempo).toBeCloseTo(121.7, 1);
  expect(half.tempo).toBeCloseTo(60.85, 1);
  vi.advanceTimersByTime(SPARE_MS);
  expect(new Set(terminate.mock.contexts).size).toBe(2);
});

test('a download that breaks off is named as one', async () => {
  vi.stubGlobal('fetch', async () => new Response(new ReadableStream({ pull: (stream) => stream.error() })));
  await expect(analyze('a.mp3')).rejects.toThrow(/'a.mp3': the connection was lost/);
});

test('a file that is too long to decode is refused from its header, with the cure', async () => {
  const long = wavOf(new Float32Array(3000 * 60 * 91), 3000);
  await expect(analyze(long)).rejects.toThrow(/it lasts 91 minutes.*an Analyzer/);
});

test('an error names each source that failed and why', async () => {
  await expect(analyze(new File(['text'], 'notes.mp3'))).rejects.toThrow(/'notes.mp3': it is not audio/);
  await expect(analyze(new Audio())).rejects.toThrow(/has no file to analyse; set its src/);
  vi.stubGlobal('fetch', async (address: string) => {
    if (address === 'a.mp3') return new Response('', { status: 404 });
    throw new TypeError('Failed to fetch');
  });
  await expect(analyze(['a.mp3', 'b.mp3'])).rejects.toThrow(/'a.mp3': the server answered 404.*\n.*'b.mp3': .*CORS/);
});
