import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BeatGrid } from '../../../src/time/beat-grid.js';
import { decode, drums, encode, FFMPEG, FIRST_BEAT, needFfmpeg, TEMPO, wav } from './audio.js';
import { folderOf, ROOT, useBuild } from './command.js';

const { dist, run, start } = useBuild();
const music = drums({ seconds: 8, sampleRate: 22_050 });
const song = wav(music);
const silence = wav({ channels: [new Float32Array(24_000)], sampleRate: 8000 });
const M4A = '\0\0\0\x20ftypM4A \0\0\0\0';
const linesOf = (text: string): string[] => text.trimEnd().split('\n');
const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');

/** A script that stands in for ffmpeg, as the variable that names it. */
function fakeFfmpeg(code: string) {
  const path = join(folderOf({ 'ffmpeg.cjs': `#!${process.execPath}\n${code}` }), 'ffmpeg.cjs');
  chmodSync(path, 0o755);
  return { FFMPEG_PATH: path };
}

describe('analyze', () => {
  it('takes --output - for standard output', async () => {
    const cwd = folderOf({ 'a.wav': silence });
    expect((await run(cwd, 'analyze a.wav -o -'.split(' '))).stdout).toBe('a.wav: no pulse found\n');
    expect(readdirSync(cwd)).toEqual(['a.wav']);
  });

  it('adds hits and sections to JSON and text, and refuses a format that would drop them', async () => {
    const cwd = folderOf({ 'a.wav': song });
    const analyze = (flags: string) => run(cwd, `analyze a.wav --hits --sections ${flags}`.split(' '));
    const { version, hits, sections, energy, beats } = JSON.parse((await analyze('--json')).stdout);
    expect([version, sections.at(-1).end, energy.length]).toEqual([1, 8000, beats.length]);
    expect(hits.find(({ drum }) => drum === 'kick').position).toBeCloseTo(FIRST_BEAT, -1.5);
    expect((await analyze('-f text')).stdout).toMatch(
      /\n {2}hits: \d+ kick, \d+ snare, \d+ hat\n {2}A at 0 ms, energy/,
    );
    expect((await analyze('-f csv')).stderr).toContain('use --json');
  });

  it('searches folders in order, and reports a bad file while the rest go on', async () => {
    const cwd = folderOf({
      'lib/2.flac': await encode('flac', music),
      'lib/10.wav': song.subarray(0, 9999),
      'lib/deep/no-extension': song,
      'lib/quiet.WAV': silence,
      'lib/._2.flac': 'resource fork',
      'lib/notes.txt': 'not a song',
    });
    symlinkSync(join(cwd, 'lib'), join(cwd, 'lib/deep/up'), 'junction');
    const { code, stdout, stderr } = await run(cwd, ['analyze', 'lib', 'gone.mp3', 'lib/2.flac', '--json']);
    const [flac, cut, bare, quiet, gone, ...rest] = linesOf(stdout).map((line) => JSON.parse(line));
    expect([code, rest]).toEqual([1, []]);
    expect(flac).toMatchObject({ file: join('lib', '2.flac'), duration: 8000, sampleRate: 22_050, steady: true });
    expect(Object.keys(flac)).toEqual(expect.arrayContaining(['confidence', 'strengths', 'downbeats', 'candidates']));
    for (const { tempo, firstBeat, grid, beats } of [flac, bare]) {
      expect(tempo).toBeCloseTo(TEMPO, 1);
      expect(Math.abs(firstBeat - FIRST_BEAT)).toBeLessThan(10);
      expect(BeatGrid.fromJSON(grid).positionOf(9)).toBeCloseTo(beats[9], 3);
    }
    expect(quiet).toMatchObject({ tempo: null, beats: [], grid: null });
    expect([cut.error, gone.error]).toEqual([expect.stringContaining('truncated'), 'no such file or folder']);
    expect(linesOf(stderr)).toEqual([
      `beatlock: ${cut.file}: ${cut.error}`,
      'beatlock: gone.mp3: no such file or folder',
      'beatlock: 2 of 5 files failed',
    ]);
  });

  it('keeps to a tempo range, and with --partial uses a truncated file', async () => {
    const cwd = folderOf({ 'a.wav': song.subarray(0, -9999) });
    const { code, stdout, stderr } = await run(
      cwd,
      'analyze a.wav --min-tempo 50 --max-tempo 80,5 --partial'.split(' '),
    );
    expect(code).toBe(0);
    expect(Number(/^a\.wav: ([\d.]+) BPM/.exec(stdout)[1])).toBeCloseTo(TEMPO / 2, 1);
    expect(stderr).toMatch(/^beatlock: a\.wav: warning: the file is truncated/);
  });

  it('writes grids, labels and CSV that agree', async () => {
    const cwd = folderOf({ 'in/=a,b.wav': song, 'in/disc/b.wav': song, 'in/quiet.wav': silence });
    const grids = await run(cwd, 'analyze in -f grid -o out'.split(' '));
    expect([grids.code, grids.stderr]).toEqual([1, expect.stringContaining('quiet.wav: no pulse')]);
    const grid = BeatGrid.fromJSON(read(cwd, 'out/disc/b.wav.grid.json'));
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['=a,b.wav.grid.json', 'disc']);

    const inside = join(cwd, 'in');
    const labels = linesOf((await run(inside, ['analyze', '=a,b.wav', '-f', 'labels'])).stdout);
    const { position, bar, beatInBar } = grid.at(grid.positionOf(5));
    const seconds = (position / 1000).toFixed(6);
    expect(labels[5]).toBe(`${seconds}\t${seconds}\t${bar}.${beatInBar}`);

    const beats = linesOf((await run(inside, ['analyze', '=a,b.wav', '-f', 'beats'])).stdout);
    expect(beats).toHaveLength(labels.length + 1);
    expect(beats[6]).toContain(`"'=a,b.wav",${Number(position.toFixed(1))},${bar},${beatInBar},`);

    await run(inside, ['analyze', '.', '-o', 'all.csv']);
    expect(linesOf(read(inside, 'all.csv'))).toEqual([
      'file,tempo,confidence,firstBeat,signature,steady,duration,error',
      expect.stringContaining(`"'=a,b.wav",${Number(grid.tempo.toFixed(3))},`),
      expect.stringMatching(/^disc.b\.wav,.*,true,8000,$/),
      'quiet.wav,,0,,,,3000,',
    ]);
  });

  it('works on several files at once', async () => {
    // Neither run of this ffmpeg ends until both have started.
    const env = fakeFfmpeg(`const fs = require('fs'); fs.writeFileSync('started-' + process.pid, '');
      setInterval(() => fs.readdirSync('.').length === 4 && process.exit(1), 10);`);
    const cwd = folderOf({ 'a.m4a': M4A, 'b.m4a': M4A });
    expect((await run(cwd, ['analyze', '.', '--jobs', '2'], { env })).stderr).toContain('2 of 2 files failed');
  });

  it('hands any name to ffmpeg as one path, and keeps its control characters from the terminal', async () => {
    const name = '-concat:a|b $(touch x)\x1b[2J.m4a';
    const cwd = folderOf({ [name]: M4A });
    const env = fakeFfmpeg(`require('fs').writeFileSync('args', JSON.stringify(process.argv)); process.exit(1);`);
    const { stderr } = await run(cwd, ['analyze', '--', name], { env });
    const args = JSON.parse(read(cwd, 'args'));
    const input = args[args.indexOf('-i') + 1];
    expect(input.startsWith('file:/') && input.endsWith(`/${name}`)).toBe(true);
    expect(args.join(' ')).toContain('-protocol_whitelist file -i');
    expect(readdirSync(cwd).sort()).toEqual([name, 'args']);
    expect(stderr).toContain('$(touch x)\\x1b[2J.m4a: ');
  });

  it.skipIf(process.platform !== 'linux')('reads files and folders whose names are in Latin-1', async (context) => {
    const cwd = folderOf({ 'in/è.wav': song, 'a.wav': silence });
    const latin = (path: string): Buffer => Buffer.concat([Buffer.from(`${cwd}/`), Buffer.from(path, 'latin1')]);
    mkdirSync(latin('in/été'));
    for (const path of ['in/è.wav', 'in/é.wav', 'à.wav']) writeFileSync(latin(path), silence);
    writeFileSync(latin('in/été/ü.au'), needFfmpeg(context)(cwd, '-i a.wav -f au -'));
    // The last is how Node is given the name when a shell passes it.
    const env = { FFMPEG_PATH: FFMPEG, PATH: process.env.PATH };
    const { stdout, stderr } = await run(cwd, ['analyze', 'in', '\ufffd.wav', '--json'], { env });
    const lengths = Object.fromEntries(
      linesOf(stdout)
        .map((line) => JSON.parse(line))
        .map(({ file, duration }) => [file, duration]),
    );
    expect([stderr, lengths]).toEqual([
      '',
      { 'in/è.wav': 8000, 'in/%E8.wav': 3000, 'in/é.wav': 3000, 'in/été/ü.au': 3000, '\ufffd.wav': 3000 },
    ]);
  });

  it('shows progress on a terminal, and clears it', async () => {
    const cwd = folderOf({ 'a.wav': song, 'tty.cjs': 'process.stderr.isTTY = true;' });
    const { stderr } = await start(cwd, ['analyze', 'a.wav'], { TERM: 'xterm' }, ['-r', './tty.cjs']).done;
    expect(stderr).toMatch(/Analysing \[[#-]{20}\] \d+% a\.wav/);
    expect(stderr.endsWith('\r\x1b[K')).toBe(true);
  });
});

describe('click', () => {
  it('puts each click on the sample of its beat, from a tempo or from a grid file', async () => {
    const grid = JSON.stringify(BeatGrid.constant({ tempo: 100, firstBeat: 262, signature: '3/4' }));
    const cwd = folderOf({ 'a.wav': silence, 'g.json': Buffer.from(`\ufeff${grid}\r\n`, 'utf16le') });
    const { stdout } = await run(cwd, 'click a.wav --tempo 100 --first-beat 0:00,25 --signature 3/4'.split(' '));
    expect(stdout).toBe('a.click.wav: 5 clicks, 100.00 BPM, 3/4\n');
    const [samples] = (await decode(join(cwd, 'a.click.wav'))).channels;
    const starts = [...samples.keys()].filter((i) => samples[i] > 0.4 && !samples[i - 1]);
    expect(starts).toEqual([250, 850, 1450, 2050, 2650].map((ms) => ms * 8));
    const secondSamples = starts.map((i) => samples[i + 1]);
    expect(secondSamples.map((sample) => sample === secondSamples[0])).toEqual([true, false, false, true, false]);
    await run(cwd, 'click a.wav --grid g.json --offset -12 -o b.wav'.split(' '));
    expect(readFileSync(join(cwd, 'b.wav')).equals(readFileSync(join(cwd, 'a.click.wav')))).toBe(true);
  });

  it.for([
    ['#BPMS:0=120,2=-120,3=120,4=0;', '', [0, 500, 1000, 1500, 2000, 2500], 'g: warning: Line 1: passed over 4=0'],
    ['#BPMS:0=1;#NOTEDATA:;#NOTEDATA:;#BPMS:0=50;', ' --chart 1', [0, 1200, 2400], ''],
    ['0.25\t0.25\t1\n1.25\t1.25\t2\n', '', [250, 1250, 2250], ''],
    ['0.5\n2.5\n', ' --every bar --signature 2/4', [500, 1500, 2500], ''],
    ['osu file format v14\n[TimingPoints]\n0,1000\n2000,2.5\n2010,900\n', '', [0, 1000, 2000, 2910], ''],
  ] as const)('takes %j as a grid', async ([text, flags, expected, warning]) => {
    const cwd = folderOf({ 'a.wav': silence, g: text });
    const { stderr } = await run(cwd, `click a.wav --grid g${flags}`.split(' '));
    const [samples] = (await decode(join(cwd, 'a.click.wav'))).channels;
    const starts = [...samples.keys()].filter((i) => samples[i] > 0.4 && !samples[i - 1]).map((i) => i / 8);
    expect([starts, stderr]).toEqual([expected, warning && expect.stringContaining(warning)]);
  });

  it('detects the grid if none is given, and keeps the song under the clicks', async () => {
    const cwd = folderOf({ 'a.wav': song });
    await run(cwd, 'click a.wav --bits 24'.split(' '));
    const { channels } = await decode(join(cwd, 'a.click.wav'));
    const added = channels[1].map((sample, i) => sample - 0.55 * music.channels[1][i]);
    const first = added.findIndex((sample) => Math.abs(sample) > 0.001);
    expect(added[first]).toBeCloseTo(0.45, 3);
    expect(Math.abs(first / 22.05 - FIRST_BEAT)).toBeLessThan(10);
  });

  it('writes other formats through ffmpeg', async (context) => {
    needFfmpeg(context);
    const cwd = folderOf({ 'a.wav': silence });
    const env = { FFMPEG_PATH: FFMPEG, PATH: process.env.PATH };
    await run(cwd, ['click', 'a.wav', '--tempo', '60', '--output=-b c.flac'], { env });
    expect(read(cwd, '-b c.flac').startsWith('fLaC')).toBe(true);
    expect((await decode(join(cwd, '-b c.flac'))).channels[0][8000]).toBeCloseTo(0.45, 3);
  });
});

describe('stretch', () => {
  it('changes length and pitch apart, and does not clip', async () => {
    const tone = Float32Array.from({ length: 32_000 }, (_, i) => 1.5 * Math.sin((2 * Math.PI * 400 * i) / 16_000));
    const cwd = folderOf({ 'a.wav': wav({ channels: [tone], sampleRate: 16_000 }, { bits: 32, float: true }) });
    const { stdout } = await run(cwd, 'stretch a.wav b.wav --rate 0,8 --pitch -1200'.split(' '));
    const [samples] = (await decode(join(cwd, 'b.wav'))).channels;
    expect(samples.length).toBe(40_000);
    const cycles = samples.filter((sample, i) => i >= 12_000 && i < 28_000 && sample >= 0 && samples[i - 1] < 0).length;
    expect(Math.abs(cycles - 200)).toBeLessThanOrEqual(1);
    expect(samples.filter((sample) => Math.abs(sample) > 0.9999).length).toBeLessThan(400);
    expect(stdout).toContain('so as not to clip');
  });

  it('writes nothing from samples that overflow', async () => {
    const huge = Float32Array.from({ length: 16_000 }, (_, i) => 3e38 * Math.sin(i));
    const cwd = folderOf({ 'a.wav': wav({ channels: [huge], sampleRate: 8000 }, { bits: 32, float: true }) });
    const { code, stderr } = await run(cwd, 'stretch a.wav b.wav --rate 0.8'.split(' '));
    expect([code, stderr, readdirSync(cwd)]).toEqual([1, expect.stringContaining('too large'), ['a.wav']]);
  });

  it('refuses a song too long to hold, on the word of its header', async () => {
    const cwd = folderOf({ 'a.flac': (await encode('flac', music)).fill(4, 22, 23) });
    const { stderr } = await run(cwd, 'stretch a.flac b.wav --rate 0.5'.split(' '));
    expect(stderr).toContain('a.flac: at this rate, stretch takes at most 37:47');
  });

  it('reaches a tempo, from a detected one or a given one', async () => {
    const cwd = folderOf({ 'a.wav': song });
    await run(cwd, 'stretch a.wav b.wav --to-tempo 140'.split(' '));
    expect(JSON.parse((await run(cwd, ['analyze', 'b.wav', '--json'])).stdout).tempo).toBeCloseTo(140, 0);
    await run(cwd, 'stretch a.wav b.wav --to-tempo 200 --from-tempo 100'.split(' '));
    expect((await decode(join(cwd, 'b.wav'))).channels[0].length).toBe(4 * 22_050);
  });
});

describe('an output', () => {
  it.for([
    ['click a.wav -o ./a.wav', 'also an input'],
    ['click a.wav --grid old.json -o old.json', 'also an input'],
    ['stretch a.wav linked.wav --rate 2', 'also an input'],
    ['analyze a.wav -o linked.wav', 'also an input'],
    ['analyze -o cut.wav a.wav', 'holds audio, which would be lost'],
    ['analyze cut.wav -o old.json', 'truncated'],
    ['click cut.wav --tempo 120 -o a.wav', 'truncated'],
    ['click a.wav --tempo 120 -o gone/b.wav', 'gone: no such file or folder'],
    ['click a.wav --tempo 120 -o b.mp3', 'ffmpeg is needed to write .mp3'],
  ])('is not touched by "%s"', async ([command, message]) => {
    const files = { 'a.wav': song, 'cut.wav': song.subarray(0, 500_000), 'old.json': Buffer.from('{}') };
    const cwd = folderOf(files);
    linkSync(join(cwd, 'a.wav'), join(cwd, 'linked.wav'));
    const { code, stderr } = await run(cwd, command.split(' '));
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(readdirSync(cwd).sort()).toEqual(['a.wav', 'cut.wav', 'linked.wav', 'old.json']);
    for (const [name, bytes] of Object.entries(files)) expect(readFileSync(join(cwd, name)).equals(bytes)).toBe(true);
  });

  it('leaves nothing behind when interrupted', async () => {
    // This ffmpeg gives no audio for as long as it has a reader.
    const env = fakeFfmpeg(`require('fs').writeFileSync(__dirname + '/started', '');
      setInterval(() => process.stderr.write(' '), 20);`);
    const cwd = folderOf({ 'a.m4a': M4A, 'b.wav': 'before' });
    const { child, done } = start(cwd, 'click a.m4a --tempo 120 -o b.wav'.split(' '), env);
    await expect.poll(() => existsSync(join(dirname(env.FFMPEG_PATH), 'started'))).toBe(true);
    expect(readdirSync(cwd)).toHaveLength(3);
    child.kill('SIGINT');
    expect((await done).code).toBe(130);
    expect([readdirSync(cwd).sort(), read(cwd, 'b.wav')]).toEqual([['a.m4a', 'b.wav'], 'before']);
  });
});

describe('tap and convert', () => {
  const json = async (command: string, input = '') =>
    JSON.parse((await run(ROOT, [...command.split(' '), '--json'], { input })).stdout);

  it('tap takes intervals, timestamps and files', async () => {
    const summary = { bpm: 120, averageIntervalMs: 500, medianIntervalMs: 500 };
    expect(await json('tap --intervals 500,502,498,500')).toMatchObject({
      source: 'intervals',
      tapCount: 5,
      ...summary,
    });
    expect(await json('tap --timestamps 0 500 1000 1500')).toMatchObject({ source: 'timestamps', ...summary });
    expect(await json('tap --file -', '{"intervals": [469]}')).toMatchObject({ bpm: 127.93, tapCount: 2 });
  });

  it('tap times keys as they are pressed', async () => {
    // A terminal whose clock moves on by 400 ms with each key.
    const terminal = `let now = 0; performance.now = () => (now += 400);
      process.stderr.isTTY = process.stdin.isTTY = true; process.stdin.setRawMode = () => {};`;
    const cwd = folderOf({ 'tty.cjs': terminal });
    const { child, seen, done } = start(cwd, ['tap', '--json'], { TERM: 'xterm' }, ['-r', './tty.cjs']);
    const shown = ['1 tap: keep', '2 taps: 150.00 BPM', '0 taps', '1 tap', '2 taps', '3 taps: 150.00 BPM'];
    for (const [i, key] of [...' \rR   '].entries()) {
      seen.stderr = '';
      child.stdin.write(key);
      await expect.poll(() => seen.stderr).toContain(shown[i]);
    }
    child.stdin.write('q');
    expect(JSON.parse((await done).stdout)).toMatchObject({ source: 'live', bpm: 150, tapCount: 3 });
  });

  it('convert goes both ways between tempos and lengths', async () => {
    expect(await json('convert 60 --signature 6/8')).toMatchObject({ msPerBar: 3000, normalizedBpm: 120 });
    expect(await json('convert 120 1/8 --dotted')).toMatchObject({ ms: 375, msPerBeat: 500, halfTime: 60 });
    expect(await json('convert 120 1/8.')).toMatchObject({ note: '1/8', dotted: true, ms: 375 });
    expect(await json('convert 120 1/4T')).toMatchObject({ note: '1/4', triplet: true, ms: 333.333 });
    expect(await json('convert 250ms 1/4 --triplet --max-tempo 100')).toMatchObject({ bpm: 160, normalizedBpm: 80 });
    expect((await run(ROOT, ['convert', '0,48s'])).stdout).toMatch(/^tempo +125 BPM\n.*\n1\/8 +240 +360 +160\n/s);
  });
});

it.for([
  ['analyze a.wav --min-tempo 150 --max-tempo 100', '--max-tempo must be at least --min-tempo'],
  ['analyze a.wav --mintempo 90', 'Did you mean --min-tempo?'],
  ['analyze a.wav b.wav -f grid', 'add --output FOLDER'],
  ['analyze x/a.wav y/a.wav -f grid -o out', 'would share'],
  ['click a.wav --first-beat 5', 'go with --tempo'],
  ['click a.wav -o -', 'needs the name of a file'],
  ['convert 120 1/8..', 'the note must be'],
  ['stretch a.wav b.wav', 'pass --rate, --to-tempo or --pitch'],
  ['stretch a.wav b.wav --rate 0', '--rate must be a number from 0.25 to 4; got 0'],
  ['tap', 'at least two taps'],
  ['convert 0ms', 'the tempo of 0ms must be'],
])('"%s" is refused as mistyped', async ([command, message]) => {
  expect(await run(folderOf(), command.split(' '))).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it("is an executable bin, of which no page's entry point imports anything", () => {
  const { bin, exports } = JSON.parse(read(ROOT, 'package.json'));
  const command = join(dist, '..', bin.beatlock);
  expect([read(command).startsWith('#!/usr/bin/env node\n'), statSync(command).mode & 0o111]).toEqual([true, 0o111]);
  const reached = (files: string[]): string => {
    const all = new Set(files);
    for (const file of all) {
      for (const [, path] of read(file).matchAll(/(?:from |import\(?\s?)"(\.[^"]+)"/g))
        all.add(join(dirname(file), path));
    }
    return [...all].map((file) => read(file)).join();
  };
  const ofCommand = /from "(node:|commander|[^"]*-decoder)|FFMPEG_PATH|--partial/;
  const { './node': _node, './vite': _vite, ...forPages } = exports;
  const entries = Object.values<{ default?: string }>(forPages).flatMap((entry) => entry.default ?? []);
  expect(ofCommand.test(reached([command]))).toBe(true);
  expect(ofCommand.exec(reached(entries.map((path) => join(dist, '..', path))))?.[0]).toBeUndefined();
});
