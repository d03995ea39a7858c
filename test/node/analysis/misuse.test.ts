import { Analyzer, analyze } from 'beatlock/analysis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { beatsAt, clicks } from './music.js';

const samples = clicks(beatsAt(120, 60_000), 8000);
const audio = { channels: [samples], sampleRate: 8000 };

test.each([
  [undefined, {}, /audio must be a URL .* got undefined/],
  [samples, {}, /audio must be .* \{ channels, sampleRate \}; got an object \(Float32Array\)/],
  [[], {}, /audio must be .* got a list of 0/],
  [{ channels: [], sampleRate: 8000 }, {}, /channels must be a list of 1 to 32 Float32Arrays/],
  [{ channels: samples, sampleRate: 8000 }, {}, /channels must be .* such as \[left, right\]/],
  [{ channels: [new Int16Array(9)], sampleRate: 8000 }, {}, /channels\[0\] must be a Float32Array; got .*Int16Array/],
  [{ channels: [samples, samples.subarray(1)], sampleRate: 8000 }, {}, /channels\[1\].length must be/],
  [{ channels: [samples], sampleRate: 44.1 }, {}, /sampleRate must be a number from 3000 to 768000; got 44.1/],
  [{ channels: [samples.with(9000, Number.NaN)], sampleRate: 8000 }, {}, /must be finite .* NaN/],
  [audio, { minTempo: 140, maxTempo: 100 }, /maxTempo must be at least minTempo, which is 140; got 100/],
  [audio, { minTempo: '90' }, /minTempo must be a number from 20 to 400; got '90'/],
  [audio, { maxtempo: 90 }, /did you mean 'maxTempo'/],
  [audio, { signal: new AbortController() }, /signal must be an AbortSignal; got .*AbortController/],
  [audio, { onProgress: true }, /onProgress must be a function/],
  ['song.mp3', {}, /Nothing can decode audio in Node.* pass \{ channels, sampleRate \}/],
  [new ArrayBuffer(9), {}, /Nothing can decode/],
  [new Uint8Array(9), {}, /Nothing can decode/],
  [{ numberOfChannels: 1, getChannelData: () => samples }, {}, /sampleRate must be a number/],
  [new Blob(['x']), {}, /Nothing can decode/],
])('bad input %# is refused with its cause', async (source, options, message) => {
  await expect(analyze(source as never, options as never)).rejects.toThrow(message);
});

test('Analyzer refuses misuse', () => {
  expect(() => new Analyzer({} as never)).toThrow(/sampleRate must be a number/);
  const analyzer = new Analyzer({ sampleRate: 8000 });
  analyzer.push([samples]);
  expect(() => analyzer.push([samples, samples])).toThrow(/a list of 1, as in the first push\(\); got a list of 2/);
  expect(analyzer.finish().tempo).toBeCloseTo(120, 1);
  expect(() => analyzer.push([samples])).toThrow(/push\(\) was called after finish\(\)/);
  expect(() => analyzer.finish()).toThrow(/after finish\(\)/);
  expect(new Analyzer({ sampleRate: 8000 }).finish().tempo).toBeNull();
});

test('an Analyzer that met a bad sample does not go on to a wrong answer', () => {
  const analyzer = new Analyzer({ sampleRate: 8000 });
  expect(() => analyzer.push([samples.with(9000, Infinity)])).toThrow(/must be finite/);
  expect(() => analyzer.finish()).toThrow(/must be finite/);
});

test('progress rises from 0 to 1', async () => {
  const fractions: number[] = [];
  await analyze(audio, { onProgress: (fraction) => fractions.push(fraction) });
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(fractions).toEqual([...new Set(fractions)].toSorted((a, b) => a - b));
});

test('a signal cancels with its reason, before the start or after it', async () => {
  const reason = new Error('enough');
  await expect(analyze(audio, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  const controller = new AbortController();
  const running = analyze(audio, { signal: controller.signal });
  controller.abort(reason);
  await expect(running).rejects.toBe(reason);
});

test('samples that are transferred away halfway give an error, not half an answer', async () => {
  const copy = samples.slice();
  const onProgress = (fraction: number) =>
    fraction && copy.length && structuredClone(copy, { transfer: [copy.buffer] });
  // A clock that races ends every slice after one step.
  const now = vi.spyOn(performance, 'now').mockImplementation(() => 1000 * now.mock.calls.length);
  onTestFinished(() => now.mockRestore());
  await expect(analyze({ channels: [copy], sampleRate: 8000 }, { onProgress })).rejects.toThrow(/transferred away/);
});

test('samples that are transferred away at once are not taken for silence', async () => {
  const copy = samples.slice();
  const running = analyze({ channels: [copy], sampleRate: 8000 });
  structuredClone(copy, { transfer: [copy.buffer] });
  await expect(running).rejects.toThrow(/transferred away/);
});
