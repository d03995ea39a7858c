import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { splitStems } from '../../../src/deck/stems-file.js';
import { STEMS, writeStemsFile } from '../../support/media.js';

const folder = mkdtempSync(join(tmpdir(), 'beatlock-stems-'));
afterAll(() => rmSync(folder, { recursive: true }));

const read = (name) => readFileSync(join(folder, name));
const stemsIn = async (file) => (await splitStems(file)).stems;
function stemsFile(notes?) {
  writeStemsFile(folder, 'song.stem.mp4', { seconds: 1, notes });
  return read('song.stem.mp4');
}

test('each stem becomes an MP4 of its own, which ffmpeg reads as that one tone', async () => {
  const found = [];
  for (const { file, ...label } of await stemsIn(new Blob([stemsFile()]))) {
    const path = join(folder, 'stem.mp4');
    writeFileSync(path, Buffer.from(await file.arrayBuffer()));
    const bytes = execFileSync('ffmpeg', ['-v', 'error', '-i', path, '-map', '0', '-t', '0.9', '-f', 's8', '-']);
    const rises = new Int8Array(bytes).filter((sample, i, all) => sample > 0 && all[i - 1] <= 0);
    found.push({ ...label, hertz: rises.length / 0.9 });
  }
  expect(found).toEqual(STEMS.map(({ hertz, ...label }) => ({ ...label, hertz: expect.closeTo(hertz, -1) })));
});

test.each([
  ['{"stems": [', ['Stem 1', 'Stem 2', 'Stem 3', 'Stem 4']],
  ['null', ['Stem 1', 'Stem 2', 'Stem 3', 'Stem 4']],
  ['{"stems": [{"name": "Vox"}, {"name": "Vox"}, null, {"name": "Gesäng"}]}\0\0', ['Vox', 'Vox 2', 'Stem 3', 'Gesäng']],
])('with the notes %j every stem still has a name of its own', async (notes, names) => {
  expect((await stemsIn(new Blob([stemsFile(notes)]))).map(({ name }) => name)).toEqual(names);
});

test('other files have no stems, and a damaged one neither throws nor hangs', async () => {
  const whole = stemsFile();
  for (const bytes of [read('tracks.mp4'), read('mix.wav'), '']) expect(await stemsIn(new Blob([bytes]))).toEqual([]);
  const place = fc.integer({ min: whole.lastIndexOf('moov') - 4, max: whole.length - 4 });
  const damage = fc.asyncProperty(
    place,
    fc.constantFrom(0, 1, 7, 2 ** 32 - 1),
    fc.boolean(),
    async (at, value, cut) => {
      const bytes = Buffer.from(whole);
      bytes.writeUInt32BE(value, at);
      expect((await stemsIn(new Blob([cut ? bytes.subarray(0, at) : bytes]))).length).toBeLessThanOrEqual(4);
    },
  );
  await fc.assert(damage, { seed: 1, numRuns: 300 });
});
