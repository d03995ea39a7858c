import { gridFromAudacity, gridFromMidi, gridFromOsu, gridFromStepMania, importChart, importGrid } from 'beatlock/maps';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { CHART, LABELS, MIDI, OSU, SM, warned } from './samples.js';

const FORMATS = [
  ['StepMania', SM, gridFromStepMania],
  ['osu!', OSU, gridFromOsu],
  ['Audacity', LABELS, gridFromAudacity],
];
const SAVINGS = {
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16, big-endian and unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'padded lines': (text) => text.replaceAll('\n', ' \n\n  '),
  capitals: (text) => text.toUpperCase(),
  'a Blob': (text) => new Blob([text]),
};
const SEEDED = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
vi.spyOn(console, 'warn').mockReturnValue();

test.each(FORMATS)('%s is recognised and read the same however it is saved', async (_name, text, read) => {
  for (const [saving, save] of Object.entries(SAVINGS)) {
    expect((await importGrid(save(text))).toJSON(), saving).toEqual(read(text).toJSON());
  }
});

test.each([SM, OSU, CHART])('chart %# is read the same however it is saved', async (text) => {
  const read = async (file) => {
    const { title, notes, grid } = await importChart(file);
    return [title.toLowerCase(), notes, grid.toJSON()];
  };
  expect(await read(text)).toEqual([
    expect.stringMatching(/^café/),
    expect.objectContaining({ 0: { at: 250, lane: 0 } }),
    expect.anything(),
  ]);
  for (const [saving, save] of Object.entries(SAVINGS))
    expect(await read(save(text)), saving).toEqual(await read(text));
});

test('a code page is guessed with a warning, and a stray byte does not make UTF-8 one', async () => {
  const [[latin, warnings], [stray]] = [
    await warned(importChart, Buffer.from(SM, 'latin1')),
    await warned(importChart, Buffer.concat([Buffer.from(SM), Buffer.from('//\xff', 'latin1')])),
  ];
  expect([latin.title, stray.title, warnings]).toEqual([
    'Café ; après',
    'Café ; après',
    [expect.stringContaining('not in UTF-8')],
  ]);
});

test('MIDI and stored grids are recognised, and other files are named for what they are', async () => {
  const stored = gridFromMidi(MIDI).toJSON();
  expect((await importGrid(new Blob([MIDI]))).toJSON()).toEqual(stored);
  expect((await importGrid(Buffer.from(JSON.stringify(stored), 'utf16le'))).toJSON()).toEqual(stored);
  await expect(importGrid('{"version":3}')).rejects.toThrow(/format version 3/);
  await expect(importGrid(Buffer.from('PK\x03\x04'))).rejects.toThrow(/archive cannot be read/);
  expect((await importGrid(JSON.stringify({ version: 1, tempo: 100, grid: stored }))).toJSON()).toEqual(stored);
  const subtitles = '1\n00:00:01,000 --> 00:00:02,000\nHello\n';
  for (const other of [subtitles, '[00:01.00]Hello', '#PLAYER 1\n#00111:0101', '{"_notes":[]}', 'a = 1\n2 = 3']) {
    await expect(importGrid(other), other).rejects.toThrow(/unknown format/);
  }
  await expect(importGrid('song.sm')).rejects.toThrow(/not a tempo map/);
  await expect(importGrid(Buffer.from('OggS\0\x02\0\0'))).rejects.toThrow(/not a text file/);
  await expect(importGrid(Buffer.from(SM, 'utf16le').toString())).rejects.toThrow(/pass the bytes/);
  expect(() => gridFromOsu(new Blob([OSU]))).toThrow(/call importGrid/);
});

test('files beyond the limits are refused', async () => {
  await expect(importGrid(new Blob([new Uint8Array(17 * 2 ** 20)]))).rejects.toThrow(/16 MB/);
  expect(() => gridFromOsu('\n'.repeat(1e6))).toThrow(/over 1000000 lines/);
  expect(() => gridFromStepMania('#BPMS:0=1;'.concat('#NOTEDATA:;'.repeat(201)))).toThrow(/over 200 charts/);
  expect(() => gridFromStepMania(`#BPMS:${'0=120,'.repeat(100_001)};`)).toThrow(/over 100000 entries/);
});

test.each([
  ...FORMATS.map(([name, sample]) => [name, sample]),
  ['MIDI', MIDI],
  ['Clone Hero', CHART],
  ['.osz', zipSync({ 'a.osu': Buffer.from(OSU) }, { level: 0, mtime: '2020-01-01' })],
])(
  'a damaged %s file gives a grid that never runs backwards and sound notes, or a TempoMapError',
  async (name, sample) => {
    const junk = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.constantFrom(...'-,.;:=#\n\t\\09', 'e99', '//', '99999', 'NaN').map((text) => Buffer.from(text)),
    );
    const edits = fc.array(fc.tuple(fc.nat(Buffer.from(sample).length), fc.nat(4), junk), {
      minLength: 1,
      maxLength: 3,
    });
    const outcomes = new Set();
    const check = async (list) => {
      const bytes = [...Buffer.from(sample)];
      for (const [at, count, added] of list) bytes.splice(at, count, ...added);
      try {
        const file = Uint8Array.from(bytes);
        const { grid, notes = [] } = name === 'Audacity' ? { grid: await importGrid(file) } : await importChart(file);
        outcomes.add('grid');
        const rises = Array.from({ length: 16 }).every((_, beat) => grid.positionOf(beat + 1) >= grid.positionOf(beat));
        return (
          rises &&
          notes.every(({ at, lane, duration = 1 }) => Number.isFinite(at + duration) && duration >= 1 && lane >= 0)
        );
      } catch (error) {
        outcomes.add('refusal');
        return error.name === 'TempoMapError';
      }
    };
    await fc.assert(fc.asyncProperty(edits, check), SEEDED);
    expect(outcomes.size).toBe(2);
  },
);

test('every uninherited point of any osu! map starts a bar', () => {
  const sections = fc.array(
    fc.tuple(fc.integer({ min: 6, max: 9000 }), fc.double({ min: 6, max: 2000, noNaN: true })),
    {
      minLength: 1,
    },
  );
  const check = (list) => {
    let time = -500;
    const points = list.map(([gap, length]) => {
      time += gap;
      return [time, length];
    });
    const grid = gridFromOsu(`osu file format v14\n[TimingPoints]\n${points.join('\n')}`);
    for (const [position] of points)
      expect(grid.positionOf(`bar ${grid.at(position + 1).bar}`)).toBeCloseTo(position, 3);
  };
  fc.assert(fc.property(sections, check), { ...SEEDED, numRuns: 100 });
});
