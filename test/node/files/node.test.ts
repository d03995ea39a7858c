import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Analyzer, analyze } from 'beatlock/analysis';
import { analyzeFile, readAudio } from 'beatlock/node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { drums, encode, TEMPO, wav } from '../cli/audio.js';
import { folderOf, useBuild } from '../cli/command.js';

const { dist } = useBuild();
const song = wav(drums({ seconds: 8, sampleRate: 22_050 }));
const fileOf = (bytes): string => join(folderOf({ 'a.wav': bytes }), 'a.wav');
const plain = (analysis) => JSON.parse(JSON.stringify(analysis));

test('analyzeFile gives what analyze gives for the samples of readAudio', async () => {
  const [path, fractions] = [fileOf(song), []];
  const options = { minTempo: 50, maxTempo: 80 };
  const found = await analyzeFile(pathToFileURL(path), {
    ...options,
    onProgress: (fraction) => fractions.push(fraction),
  });
  expect(plain(found)).toEqual({
    ...plain(await analyze(await readAudio(path), options)),
    duration: 8000,
    sampleRate: 22_050,
  });
  expect(found.grid.tempo).toBeCloseTo(TEMPO / 2, 1);
  expect([fractions[0], fractions.length > 3, fractions.at(-1), fractions.toSorted()]).toEqual([0, true, 1, fractions]);
});

test.each([analyzeFile, readAudio])('%o names the file and the cause, and can be cancelled', async (read) => {
  const path = fileOf(song.subarray(0, 300_000));
  await expect(read(`${path}x`)).rejects.toMatchObject({ message: `${path}x: no such file or folder`, code: 'ENOENT' });
  await expect(read(path)).rejects.toThrow(/a\.wav: the file is truncated.*the option partial/);
  await expect(read(song)).rejects.toThrow('path must be a path or a file: URL');
  await expect(read(path, { partal: true })).rejects.toThrow("has no 'partal'; did you mean 'partial'?");
  const log = vi.spyOn(console, 'warn').mockReturnValue();
  onTestFinished(() => log.mockRestore());
  await read(path, { partial: true });
  expect(log.mock.calls).toEqual([[expect.stringMatching(/a\.wav: the file is truncated/)]]);
  const stop = new AbortController();
  const onProgress = (fraction) => fraction && stop.abort('enough');
  await expect(read(fileOf(song), { signal: stop.signal, onProgress })).rejects.toBe('enough');
});

test('the cache is keyed on contents and options, repeats warnings, and mends itself', async () => {
  const folder = folderOf({ 'a.wav': song.subarray(0, -900) });
  const [cache, warnings] = [join(folder, 'deep/cache'), []];
  const detections = vi.spyOn(Analyzer.prototype, 'finish');
  onTestFinished(() => detections.mockRestore());
  const read = async (name, options = {}) => {
    const analysis = await analyzeFile(join(folder, name), {
      cache,
      onWarning: (text) => warnings.push(text),
      ...options,
    });
    return [analysis.grid.toJSON(), plain(analysis), detections.mock.calls.length];
  };
  const first = await read('a.wav');
  copyFileSync(join(folder, 'a.wav'), join(folder, 'b.wav'));
  expect([await read('b.wav'), warnings]).toEqual([first, Array(2).fill(expect.stringContaining('truncated'))]);
  writeFileSync(join(cache, readdirSync(cache)[0]), '{"version":1,"anal');
  expect(await read('a.wav')).toEqual([first[0], first[1], 2]);
  expect((await read('a.wav', { maxTempo: 80 }))[2]).toBe(3);
  writeFileSync(join(folder, 'a.wav'), song);
  expect([(await read('a.wav'))[2], readdirSync(cache).length]).toEqual([4, 3]);
  await read('a.wav', { cache: join(folder, 'b.wav') });
  expect(warnings.at(-1)).toMatch(/could not be kept in/);
});

describe.skipIf(availableParallelism() < 2)('built, with a large file', () => {
  /** Runs code against a build, and gives what it returns and how many messages threads sent it. */
  function inBuild(build: string, path: string, code: string) {
    const script = `
      import { analyzeFile, readAudio } from ${JSON.stringify(pathToFileURL(join(build, 'node.js')))};
      let messages = 0;
      process.on('worker', (worker) => worker.on('message', () => messages++));
      const path = ${JSON.stringify(path)};
      console.log(JSON.stringify([await (${code}), messages]));`;
    return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }));
  }

  test('a thread decodes, and gives the same analysis and warnings; without its script the caller does', async () => {
    const bytes = await encode('mp3', drums({ seconds: 30 }), { bitrate: 192 });
    const [path, warnings] = [fileOf(bytes.subarray(0, -100)), []];
    const expected = [plain(await analyzeFile(path, { onWarning: (text) => warnings.push(text) })), warnings];
    const code = '(async (told = []) => [await analyzeFile(path, { onWarning: (text) => told.push(text) }), told])()';
    const [found, messages] = inBuild(dist, path, code);
    expect([found, warnings.length, messages > 16]).toEqual([expected, 1, true]);
    const bundled = join(dist, '../bundled');
    cpSync(dist, bundled, { recursive: true });
    rmSync(join(bundled, 'decoding-thread.js'));
    expect(inBuild(bundled, path, code)).toEqual([expected, 0]);
  });

  test('a failure or a cancel ends the thread, so that the process exits', () => {
    const long = wav(drums({ seconds: 60, sampleRate: 22_050 }));
    const [message, messages] = inBuild(
      dist,
      fileOf(long.subarray(0, 2e6)),
      'readAudio(path).catch((error) => error.message)',
    );
    expect([message, messages > 0]).toEqual([expect.stringMatching(/a\.wav: the file is truncated/), true]);
    const cancel = `(async (stop = new AbortController()) =>
      analyzeFile(path, { signal: stop.signal, onProgress: (part) => part && stop.abort('enough') }).catch(String))()`;
    expect(inBuild(dist, fileOf(long), cancel)[0]).toBe('enough');
  });
});
