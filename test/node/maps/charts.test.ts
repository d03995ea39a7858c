import * as library from '@tonejs/midi';
import { importChart, importGrid } from 'beatlock/maps';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { CHART, LABELS, midiOf, positions, tempo, warned } from './samples.js';

/** Notes as 'at lane' or 'at lane duration', to the millisecond. */
const brief = ({ notes }) => notes.map((note) => Object.values(note).map(Math.round).join(' '));
const rows = (text) => text.replaceAll(' ', '\n');

describe('StepMania', () => {
  const SM = `#TITLE:A\\: B;#ARTIST:C;#MUSIC:a b.ogg;#OFFSET:-0.1;#BPMS:0=120;#STOPS:2=1;
#NOTES:dance-single:by\\: me:Easy:3:0,0,0,0,0:
${rows('1001 0200 0000 M300 , 4000 F0K0 3000 000L[12] 0000 0000 , 0000 2000')};
#NOTES:pump-single::Hard:9::
${rows('00001 00000 & 00000 10000')};`;

  test('taps, holds, rolls and lifts are notes; mines, fakes, sounds and holds with no end are not', async () => {
    const [chart, warnings] = await warned(importChart, SM);
    expect(chart).toMatchObject({ title: 'A: B', artist: 'C', audio: 'a b.ogg', lanes: 4, chart: 0 });
    expect(brief(chart)).toEqual(['100 0', '100 3', '600 1 2000', '3100 0 667', '4100 3']);
    expect(warnings).toEqual([expect.stringContaining('hold at beat 10 that never ends')]);
    expect(chart.charts).toEqual([
      { name: 'dance-single, Easy, by: me', difficulty: 'Easy', mode: 'dance-single' },
      { name: 'pump-single, Hard', difficulty: 'Hard', mode: 'pump-single' },
    ]);
  });

  test.each([1, 'hard', 'PUMP-SINGLE', 'pump-single, Hard'])(
    '%s chooses the second chart, with both players',
    async (chart) => {
      const chosen = await importChart(SM, { chart });
      expect([brief(chosen), chosen.lanes, chosen.chart]).toEqual([['100 4', '1100 0'], 5, 1]);
    },
  );

  test.each([2, -1, 'Edit', {}])('a chart that is not there, %j, gets the list', async (chart) => {
    await expect(importChart(SM, { chart })).rejects.toThrow(/chart must be one of 0 \(dance-single.*1 \(pump/);
  });

  test("in an .ssc a chart's own music, warps and fakes count, and a pause within a warp keeps its note", async () => {
    const notes = `#NOTES:${rows('1000 1000 1000 1000 , 0100 0010 0001 1000')};`;
    const own = '#MUSIC:b.ogg;#BPMS:0=60;#WARPS:4=3;#STOPS:5=0.5;#FAKES:1=2;';
    const text = `#VERSION:0.83;#MUSIC:a.ogg;#BPMS:0=120;#FAKES:0=7;#NOTEDATA:;${notes}#NOTEDATA:;${own}${notes}`;
    const [first, second] = [await importChart(text), await importChart(text, { chart: 1 })];
    expect([first.audio, brief(first)]).toEqual(['a.ogg', ['3500 0']]);
    expect([second.audio, brief(second)]).toEqual(['b.ogg', ['0 0', '3000 0', '4000 2', '4500 0']]);
  });

  test('notes are exact at a tempo that a grid does not hold', async () => {
    const { notes } = await importChart(`#BPMS:0=30000,4=120;#NOTES:a:::::${rows('1 1 1 1 , 1')};`);
    expect(notes.map(({ at }) => at)).toEqual([0, 2, 4, 6, 8]);
  });
});

const osuOf = (
  mode,
  objects,
  { version = 14, name = 'Normal', points = '0,500,4,1,0,100,1,0' } = {},
) => `osu file format v${version}
[General]
AudioFilename: Song.MP3
Mode: ${mode}
[Metadata]
Title:a // b
Version:${name}
[Difficulty]
CircleSize:7
SliderMultiplier:2
[TimingPoints]
${rows(points)}
[HitObjects]
${rows(objects)}
`;

describe('osu!', () => {
  const OBJECTS =
    '0,0,100,5,0 0,0,200,1,2 0,0,300,1,12 0,0,400,1,4 0,0,1000,2,8,L|9:0,2,100 256,192,3000,12,0,3800,0:0:0:0:';

  test.each([
    [0, 'standard', 1, ['100 0', '200 0', '300 0', '400 0', '1000 0 500', '3000 0 800']],
    [1, 'taiko', 2, ['100 0', '200 1', '300 1', '400 0', '1000 0 500', '3000 0 800']],
    [2, 'catch', 1, ['100 0', '200 0', '300 0', '400 0', '1000 0 500', '3000 0 800']],
  ])('mode %i is %s', async (number, mode, lanes, notes) => {
    const chart = await importChart(osuOf(number, OBJECTS));
    expect(chart).toMatchObject({ title: 'a // b', audio: 'Song.MP3', lanes, charts: [{ name: 'Normal', mode }] });
    expect(brief(chart)).toEqual(notes);
  });

  test('mania has a lane for each key, and holds', async () => {
    const chart = await importChart(
      osuOf(3, '73,0,0,1,0 74,0,0,1,0 512,0,9,1,0 256,0,5,128,0,905:0:0:0:0:', { version: 4 }),
    );
    expect([chart.lanes, brief(chart)]).toEqual([7, ['24 0', '24 1', '29 3 900', '33 6']]);
  });

  test('a slider takes the tempo and the speed at its start, and a red line resets the speed', async () => {
    const points =
      '0,500,4,1,0,100,1,0 1000,-50,4,1,0,100,0,0 2000,250,4,1,0,100,1,0 3000,-1,4,1,0,100,0,0 3000,1000,4,1,0,100,1,0';
    const sliders = [999, 1000, 2000, 3000].map((at) => `0,0,${at},2,0,L|9:0,1,200`).join(' ');
    expect(brief(await importChart(osuOf(0, sliders, { points })))).toEqual([
      '999 0 500',
      '1000 0 250',
      '2000 0 250',
      '3000 0 100',
    ]);
  });

  test.each([
    ['L|30:40|30:90', 100],
    ['P|100:100|200:0', 100 * Math.PI],
    ['P|100:100|100:-100', 100 * (Math.PI - Math.PI / 2) * 3],
    ['B|50:0|100:0|100:0|100:60', 160],
    ['C|100:0|300:0', 300],
  ])('a slider along %s that states no length is measured', async (path, pixels) => {
    const { notes } = await importChart(osuOf(0, `0,0,0,2,0,${path},1`));
    expect(notes[0].duration).toBeCloseTo(2.5 * pixels, 1);
  });

  test('an object that is malformed is passed over', async () => {
    const [chart, warnings] = await warned(importChart, osuOf(0, '0,0,5,1,0 0,0,NaN,1,0 0,0,7,0,0 0,0'));
    expect([brief(chart), warnings.length, warnings[0]]).toEqual([
      ['5 0'],
      3,
      expect.stringMatching(/^Line 15: passed over/),
    ]);
  });
});

describe('an archive', () => {
  const zipOf = (files) =>
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
  const FILES = {
    '__MACOSX/._b.osu': '\0\x05',
    'b.osu': osuOf(3, '0,0,5,1,0', { name: 'Easy' }),
    'a.OSU': osuOf(1, '0,0,7,1,2', { name: 'Oni', points: '0,400' }),
    'clap.wav': 'a sample, and longer than the song',
    'song.mp3': 'the song',
  };

  test('lists its charts, and gives the song as a file', async () => {
    const [chart, warnings] = await warned(importChart, new Blob([zipOf(FILES)]), { chart: 'oni' });
    expect([chart.charts.map(({ name }) => name), brief(chart), chart.grid.tempo, warnings]).toEqual([
      ['Easy', 'Oni'],
      ['7 1'],
      150,
      [],
    ]);
    expect([chart.audio.name, chart.audio.type, await chart.audio.text()]).toEqual([
      'song.mp3',
      'audio/mpeg',
      'the song',
    ]);
  });

  test('gives a grid if its charts agree or one is chosen', async () => {
    await expect(importGrid(zipOf(FILES))).rejects.toThrow(/differ.*0 \(Easy\), 1 \(Oni\)/);
    expect((await importGrid(zipOf(FILES), { chart: 1 })).tempo).toBe(150);
    expect((await importGrid(zipOf({ ...FILES, 'a.OSU': FILES['b.osu'] }))).tempo).toBe(120);
  });

  test('names the file of a fault, and opens the others', async () => {
    const zip = zipOf({
      'empty.osu': '',
      'b.osu': FILES['b.osu'],
      'c.osu': osuOf(0, '', { points: '0,3,3,4,1,0,9,1,0' }),
    });
    const [chart, warnings] = await warned(importChart, zip);
    expect([chart.audio, warnings]).toEqual([
      'Song.MP3',
      [expect.stringContaining('empty.osu: The file is empty'), 'the archive lacks Song.MP3'],
    ]);
    await expect(warned(importChart, zip, { chart: 1 })).rejects.toThrow(/^c.osu: Line 12: a timing point/);
  });

  test('may hold a folder with a song of another game', async () => {
    const chart = await importChart(
      zipOf({ 'x/notes.chart': CHART.replace('MusicStream', 'Other'), 'x/song.opus': 'a', 'y/song.ogg': 'bb' }),
    );
    expect([chart.audio.name, chart.notes.length]).toEqual(['song.opus', 4]);
  });

  test('is refused if it has no chart, or unpacks to too much', async () => {
    await expect(importChart(zipOf({ 'song.mp3': 'a' }))).rejects.toThrow(/holds no .osu/);
    const zip = zipOf({ 'a.osu': Buffer.alloc(33 * 2 ** 20) });
    await expect(importChart(zip)).rejects.toThrow(/limit of 32 MB/);
  });
});

describe('Clone Hero', () => {
  test('frets and open notes are lanes, and marks are not', async () => {
    const chart = await importChart(CHART);
    expect(chart).toMatchObject({ title: 'Café "Noir"', artist: 'Nobody', audio: 'song.ogg', lanes: 6 });
    expect(brief(chart)).toEqual(['250 0', '750 4 250', '1250 5', '1750 1 3000']);
    expect(positions(chart.grid, 'bar 2', 'bar 3')).toEqual([2250, 5225.21]);
    expect(chart.charts.map(({ name }) => name)).toEqual(['ExpertSingle', 'HardDrums', 'EasyGHLGuitar']);
  });

  test('drums and six frets have lanes of their own', async () => {
    expect(brief(await importChart(CHART, { chart: 'drums' }))).toEqual(['250 0', '250 2']);
    expect(brief(await importChart(CHART, { chart: 'easy' }))).toEqual(['250 5', '750 6']);
  });

  test('a file with no notes and no tempo is at 120 BPM in 4/4', async () => {
    const text = '[Song]\n{\nResolution = 192\n}\n[SyncTrack]\n{\n}';
    const [chart, warnings] = await warned(importChart, text);
    expect([chart.notes, chart.charts, warnings]).toEqual([[], [], [expect.stringContaining('no chart')]]);
    expect(positions(await importGrid(text), 'bar 2')).toEqual([2000]);
  });

  test.each([
    [CHART.replace('B 60500', 'B 60,5'), /^Line 15: an event of \[SyncTrack\]/],
    [CHART.replace('B 60500', 'B 0'), /^Line 15: /],
    [CHART.replace('= 480', '= 0'), /^Line 6: Resolution must be/],
    [CHART.slice(0, CHART.indexOf('500')), /cut short/],
  ])('wrong timing %# is refused', async (text, message) => {
    await expect(importChart(text)).rejects.toThrow(message);
  });
});

describe('MIDI', () => {
  const named = (name) => [0, 0xff, 3, name.length, ...Buffer.from(name)];

  test('a track with notes is a chart, and a pitch a lane', async () => {
    const bass = [...named('Bass'), 0, 0x90, 40, 9, 0, 0x91, 40, 9, 48, 40, 0, 48, 0x80, 40, 0, 0, 0x90, 43, 9];
    const file = midiOf([[...named('Piece'), 0, ...tempo(60)], bass, [96, 0x99, 36, 9, 0, 36, 0]]);
    const chart = await importChart(file);
    expect([chart.title, chart.audio, chart.charts.map(({ name }) => name)]).toEqual([
      'Piece',
      null,
      ['Bass', 'Track 3'],
    ]);
    expect([brief(chart), brief(await importChart(file, { chart: 1 }))]).toEqual([
      ['0 40 1000', '1000 43'],
      ['1000 36'],
    ]);
  });

  test('notes are where @tonejs/midi puts them', async () => {
    const { Midi } = library.default ?? library;
    const tick = fc.nat(20_000);
    const notes = fc.uniqueArray(
      fc.record({ midi: fc.nat(127), ticks: tick, durationTicks: fc.integer({ min: 9, max: 999 }) }),
      { minLength: 1, selector: ({ midi }) => midi },
    );
    const tempos = fc.uniqueArray(fc.record({ ticks: tick, bpm: fc.integer({ min: 20, max: 400 }) }), {
      selector: ({ ticks }) => ticks,
    });
    const property = fc.asyncProperty(notes, tempos, async (list, changes) => {
      const made = new Midi();
      made.header.tempos = [{ ticks: 0, bpm: 90 }, ...changes.filter(({ ticks }) => ticks)];
      made.header.update();
      const track = made.addTrack();
      for (const note of list) track.addNote(note);
      const ours = (await importChart(made.toArray())).notes;
      expect(ours).toHaveLength(list.length);
      for (const { midi, time, duration } of new Midi(made.toArray()).tracks[0].notes) {
        expect(ours).toContainEqual({
          lane: midi,
          at: expect.closeTo(1000 * time, 4),
          duration: expect.closeTo(1000 * duration, 4),
        });
      }
    });
    await fc.assert(property, { seed: 13, numRuns: 50 });
  });
});

test('labels are no chart, and too many notes are refused', async () => {
  await expect(importChart(osuOf(0, `0,0,0,2,0,C${'|1:1'.repeat(10_000)},1`))).rejects.toThrow(/over 10000 points/);
  await expect(importChart(LABELS)).rejects.toThrow(/label track, call importGrid/);
  await expect(importChart(`#BPMS:0=1;#NOTES:a:::::${'1111\n'.repeat(50_001)};`)).rejects.toThrow(/over 200000 notes/);
});
