import { gridFromAudacity, gridFromOsu, gridFromStepMania, importGrid } from 'beatlock/maps';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { chunk, MIDI, midiOf, positions, signature, tempo, warned } from './samples.js';

describe('StepMania', () => {
  test.each([
    ['a warp', '#VERSION:0.83;#BPMS:0=120;#WARPS:4=2;'],
    ['a warp written by its end', '#VERSION:0.59;#BPMS:0=120;#WARPS:4=6;'],
    ['warps that overlap', '#BPMS:0=120;#WARPS:4=1.5,4.5=0.5,5=1;'],
    ['a negative tempo', '#BPMS:0=120,4=-120,5=120;'],
    ['a negative tempo that is made up for at two tempos', '#BPMS:0=120,4=-60,4.5=240,5.5=120;'],
    ['a negative stop', '#BPMS:0=120;#STOPS:4=-1;'],
    ['a negative stop that a stop makes up for', '#BPMS:0=120;#STOPS:4=-1.5,5=0.5;'],
    ['a tempo at which no time passes', '#BPMS:0=120,4=10000000,6=120;'],
  ])('%s skips beats', (_name, text) => {
    const grid = gridFromStepMania(text);
    expect(positions(grid, 3, 4, 5, 6, 7)).toEqual([1500, 2000, 2000, 2000, 2500]);
    expect([grid.at(2000).tempo, grid.toJSON().version]).toEqual([120, 2]);
  });

  test('a stop, a delay and a tempo within a warp all count', () => {
    const grid = gridFromStepMania('#BPMS:0=120,5=60;#WARPS:4=4;#STOPS:4=0.1,6=0.2;#DELAYS:7=0.4;');
    expect(positions(grid, 4, 5, 6, 7, 8, 9)).toEqual([2000, 2100, 2100, 2700, 2700, 3700]);
  });

  test('with negative tempos and stops, each beat is at the latest time that the song has reached', () => {
    // Each tempo makes a row a whole number of times 1/96 s, so warps end on rows once the slowest is in force.
    const step = fc.record({ tempo: fc.constantFrom(120, -120, -60, -30), stop: fc.constantFrom(0, 0, 0.25, 2, -0.5) });
    const property = fc.property(fc.array(step, { maxLength: 12 }), (middle) => {
      const steps = [{ tempo: 120, stop: 0 }, ...middle, ...Array(60).fill({ tempo: 120, stop: 0 })];
      const list = (key) => steps.map((each, beat) => `${beat}=${each[key]}`).join();
      const grid = gridFromStepMania(`#BPMS:${list('tempo')};#STOPS:${list('stop')};`);
      let [time, latest] = [0, 0];
      for (const [beat, each] of steps.entries()) {
        latest = Math.max(latest, time);
        expect(grid.positionOf(beat)).toBeCloseTo(latest, 6);
        latest = Math.max(latest, time + 1000 * each.stop);
        time += 1000 * each.stop + 60_000 / each.tempo;
      }
    });
    fc.assert(property, { seed: 13 });
  });

  test('tempos beyond those of a grid keep every beat in its place', () => {
    const grid = gridFromStepMania('#BPMS:0=120,4=60000,104=0.5,106=120;');
    expect(positions(grid, 4, 54, 104, 105, 106, 107)).toEqual([2000, 2050, 2100, 122_100, 242_100, 242_600]);
  });

  test.each([
    ['#BPMS:-4=90,0=120;#STOPS:-1=0.25;#OFFSET:0.25;', undefined],
    ['#BPMS:0=120\n', undefined],
    ['#BPMS:0=120,1=0;', /^Line 1: passed over 1=0 in #BPMS/],
    ['#BPMS:0=120;\n#STOPS:1=,2=1=1;', /^Line 2: .*passed over '1='/],
    ['#BPMS:0=120.0f;', /read as 120/],
    ['#BPMS:0=120;#TIMESIGNATURES:0=4=3;', /4\/3 at beat 0 is no time signature/],
    ['#BPMS:0=120,4=-120;', /no time passes from beat 4/],
    ['#VERSION:0.83;#BPMS:0=120,1=-120,2=120;', /passed over 1=-120/],
  ])('%j opens as it does in the game', async (text, warning) => {
    const [grid, warnings] = await warned(importGrid, text);
    expect([positions(grid, 0, 'bar 2'), warnings[0]]).toEqual([[0, 2000], warning && expect.stringMatching(warning)]);
  });

  test('a chart that is broken or odd leaves each of the others to be chosen, and a number is a place', () => {
    const charts = ['#DESCRIPTION:1;#BPMS:0=100;', '#BPMS:0=150;', '#DIFFICULTY:Edit;#BPMS:0=what;'];
    const text = `#BPMS:0=120;${charts.map((chart) => `#NOTEDATA:;${chart}`).join('')}`;
    expect(() => gridFromStepMania(text)).toThrow(/choose one .*0 \(1\), 1 \(\), 2 \(Edit\)/);
    expect([0, 1, '1'].map((chart) => gridFromStepMania(text, { chart }).tempo)).toEqual([100, 150, 100]);
    expect(() => gridFromStepMania(text, { chart: 2 })).toThrow(/must be a number; got 'what'/);
  });

  test('warnings go to the console unless they are asked for, and only so many', () => {
    const log = vi.spyOn(console, 'warn').mockReturnValue();
    gridFromStepMania(`#BPMS:0=120${Array.from({ length: 50 }, (_, i) => `,${i + 1}=0`).join('')};`);
    expect([log.mock.calls.length, log.mock.lastCall]).toEqual([11, [expect.stringContaining('more warnings')]]);
    log.mockRestore();
  });
});

describe('osu!', () => {
  const fileOf = (...points) =>
    `osu file format v14\n[TimingPoints]\n${points.map((point) => `${point},4,1,0,100,1,0\n`).join('')}`;

  test.each([1300, 1003, 1499, 1520])(
    'a red line at %i leaves the tempo and the eighths before it as they were',
    (time) => {
      const grid = gridFromOsu(fileOf('0,500', `${time},500`));
      const tempos = [600, 1001, time - 1, time + 1].map((position) => grid.at(position).tempo);
      expect([tempos, positions(grid, 1.5, 'bar 2')]).toEqual([
        [120, 120, 120, 120],
        [750, time],
      ]);
    },
  );

  test('only a map that cuts a beat short needs version 2', () => {
    const versionOf = (...points) => gridFromOsu(fileOf(...points)).toJSON().version;
    expect([
      versionOf('0,333.333333333', '4000,500'),
      versionOf('0,500', '2010,500'),
      versionOf('0,500', '1300,500'),
    ]).toEqual([1, 1, 2]);
  });

  test.each([2.5, 1e-300, 0, -500])('a beat of %d ms lasts 6', (length) => {
    const grid = gridFromOsu(fileOf('0,500', `2000,${length}`, '2010,500'));
    expect([positions(grid, 3, 4, 5, 6), grid.at(2001).tempo]).toEqual([[1500, 2000, 2010, 2510], 10_000]);
  });

  test('a beat lasts a minute at most, and red lines may be a millisecond apart', () => {
    expect(positions(gridFromOsu(fileOf('0,1E+300', '1,500', '501,1E+9')), 1, 2, 3)).toEqual([1, 501, 60_501]);
  });

  test.each([
    [fileOf('0,500', '0,400'), /^Line 4: .*same time as that on line 3/],
    [fileOf('0,500', '900,NaN'), /^Line 4: passed over/],
    [fileOf('0,500').slice(20), /^Line 1: an .osu file starts with/],
  ])('%j opens with a warning', async (text, warning) => {
    const [grid, warnings] = await warned(importGrid, text);
    expect([positions(grid, 4), warnings]).toEqual([[2000], [expect.stringMatching(warning)]]);
  });
});

describe('MIDI', () => {
  const track = [0, ...tempo(100), 0, ...signature(3, 2)];
  const whole = midiOf([track]);
  const withLength = (length) => Uint8Array.from(whole).fill(length, 21, 22);

  test.each([
    ['any count of thirty-second notes', midiOf([[0, ...tempo(100), 0, 0xff, 0x58, 4, 3, 2, 24, 161]]), undefined],
    ['a Macintosh header', Uint8Array.from([...Array(128).fill(0), ...whole]), undefined],
    ['padding at its end', Uint8Array.from([...whole, 0x1a, 0x1a, 0x1a, 0x1a, 0x1a]), undefined],
    ['system messages', midiOf([[0, 0xf8, 0, 0xf2, 1, 2, ...track]]), undefined],
    ['no end mark', Uint8Array.from([...whole.subarray(0, 14), ...chunk('MTrk', track)]), undefined],
    ['its end mark cut off', whole.subarray(0, -2), /not of the length/],
    ['a track that is said to be longer', withLength(200), /not of the length/],
    ['a track that is said to be shorter', withLength(9), /not of the length/],
    ['a track too few', Uint8Array.from(whole).fill(2, 11, 12), /1 of the 2 tracks/],
    ['a signature of nothing', midiOf([[...track, 0, ...signature(0, 2)]]), /0\/4 at beat 0/],
  ])('a file with %s opens', async (_name, file, warning) => {
    const [grid, warnings] = await warned(importGrid, file);
    expect([positions(grid, 'bar 2'), warnings]).toEqual([[1800], warning ? [expect.stringMatching(warning)] : []]);
  });

  test('with a timecode, ticks are time and tempos lay the beats', async () => {
    // 25 frames of 40 ticks make a tick a millisecond.
    const grid = await importGrid(midiOf([[0, ...tempo(600), 100, ...tempo(60)]], { division: 0xe728 }));
    expect(positions(grid, 1, 2)).toEqual([100, 1100]);
  });

  test('the tracks of type 2 are pieces with their own tempos', async () => {
    const file = Uint8Array.from(MIDI).fill(2, 9, 10);
    await expect(importGrid(file)).rejects.toThrow(/charts differ.*0 \(Track 1\), 1 \(Track 2\)/);
    expect([(await importGrid(file, { chart: 0 })).tempo, (await importGrid(file, { chart: 1 })).tempo]).toEqual([
      100, 120,
    ]);
  });
});

describe('labels', () => {
  const HALVES = Array.from({ length: 12 }, (_, i) => i / 2);
  const trackOf = (texts, times = HALVES) =>
    texts
      .split(' ')
      .map((text, i) => `${times[i]}\t${times[i]}\t${text.replaceAll('~', ' ')}\n`)
      .join('');

  test.each([
    'b db b b db b b db b',
    'b,,2 db,3/4,-2 b bR db b b DB b',
    '0,3 1,1 1,2 1,3 2,1 2,2 2,3 3,1 3,2',
    '0|3|000 1|1|000 1|2|000 1|3|000 2|1|000 2|2|000 2|3|000 3|1|000',
    '0.3.1 1.1.1 1.2.1 1.3.1 2.1.1 2.2.1 2.3.1 3.1.1',
    'b ｄｂ b b db. b b db b',
    '0 1 0 0 1 0 0 1 0',
    '2 0 1 2 0 1 2 0 1',
    'beat~3 beat~1 beat~2 beat~3 Bar~2~beat~1 Bar~2~beat~2 Bar~2~beat~3 measure~3',
  ])('%s marks the bars', async (texts) => {
    const [grid, warnings] = await warned(importGrid, trackOf(texts));
    expect([positions(grid, 'bar 1', 'bar 2', 'bar 3'), grid.signature, warnings]).toEqual([
      [500, 2000, 3500],
      '3/4',
      [],
    ]);
  });

  test('texts that are not understood are not passed over in silence', async () => {
    expect((await warned(importGrid, trackOf('tock tick tock tock tick')))[1]).toEqual([
      expect.stringContaining('bar line'),
    ]);
  });

  const ODD_TIMES = {
    'a pause': [0, 0.5, 1, 1.5, 6, 6.5, 7, 7.5, 8],
    'a beat that is held for two': [0, 0.5, 1, 2, 2.5, 3, 3.5, 4, 4.5],
    'two beats in the time of one': [0, 0.5, 1, 1.25, 1.5, 2, 2.5, 3, 3.5],
    'a rushed beat': [0, 0.5, 0.58, 1.4, 2, 2.5, 3, 3.5, 4],
  };

  test.each(Object.entries(ODD_TIMES))(
    '%s is taken as played if the texts count on, and otherwise refused',
    (_name, times) => {
      for (const texts of ['1 2 3 4 1 2 3 4', '1.1 1.2 1.3 1.4 2.1 2.2 2.3 2.4', 'db b b b db b b b db']) {
        const grid = gridFromAudacity(trackOf(texts, times));
        expect(positions(grid, 0, 1, 2, 3, 'bar 2', 7)).toEqual([0, 1, 2, 3, 4, 7].map((i) => times[i] * 1000));
      }
      expect(() => gridFromAudacity(times.join('\n'))).toThrow(/^Line \d: /);
    },
  );

  test.each([
    ['1 2 3 4 3 4 1 2', ODD_TIMES['a pause']],
    ['1.1 1.2 1.3 1.4 4.1 4.2 4.3 4.4', ODD_TIMES['a pause']],
    ['db b b db b b b db b', ODD_TIMES['a beat that is held for two']],
    ['1 2 3 4', [0, 30, 55, 90]],
  ])('%s is refused, since the texts show a loss or are no beats', (texts, times) => {
    expect(() => gridFromAudacity(trackOf(texts, times))).toThrow(/too far apart|has no label/);
  });
});
