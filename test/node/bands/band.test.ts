import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Spectrum } from 'beatlock/bands';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const notesOf = (levels) => Array.from({ length: 128 }, (_, note) => levels[note] ?? 0);
const WINDOW = { from: 48, to: 72, low: 20, high: 120 };

function measured(levels, options) {
  const spectrum = new Spectrum();
  const band = spectrum.band({ ...WINDOW, smooth: 1, ...options });
  spectrum.update(0, notesOf(levels));
  band();
  return Object.assign(band, { spectrum });
}

const closeTo = (values) => values.map((value) => expect.closeTo(value, 5));

test('the ten measurements', () => {
  // D3 at 0.6 of the window and A4 at 0.2. One note is below the window, and one beside it.
  const { values } = measured({ 50: 80, 69: 40, 60: 15, 73: 127 }, { template: '0123456789' });
  const mean = (d3, a4) => (0.6 * d3 + 0.2 * a4) / 0.8;
  const pitches = [mean(2, 21) / 24, mean(0, 1) / 2];
  expect([...values]).toEqual(closeTo([2 / 12, 9 / 12, mean(2, 9) / 12, 0.6, 0.4, ...pitches, 0.8 / 25, 0, 1]));
});

test('a template picks and orders; by default it is the first four', () => {
  expect([...measured({ 50: 70 }, { template: [3, 0, 3] }).values]).toEqual(closeTo([0.5, 2 / 12, 0.5]));
  expect([...measured({ 51: 70 }, {}).values]).toEqual([0.25, 0.25, 0.25, 0.5]);
});

test('in silence levels fall and pitches stay', () => {
  const band = measured({ 51: 70 }, { template: '037' });
  band.spectrum.update(16, []);
  band();
  expect([...band.values]).toEqual([0.25, 0, 0]);
});

test('values go into arrays at an offset, and into vectors', () => {
  const band = measured({ 51: 70 }, { template: '039' });
  const [typed, list, flat, deep] = [new Float32Array(5).fill(7), [7], { x: 7, y: 7 }, { x: 7, y: 7, z: 7, w: 7 }];
  expect(band(typed, 1)).toEqual(WINDOW);
  band(list, 1);
  band(flat);
  band(deep);
  expect([[...typed], list, flat, deep]).toEqual([
    [7, 0.25, 0.5, 1, 7],
    [7, 0.25, 0.5, 1],
    { x: 0.25, y: 0.5 },
    { x: 0.25, y: 0.5, z: 1, w: 7 },
  ]);
});

test.each([30, 60, 144])('smoothing and snap are the same at %d frames a second', (rate) => {
  const spectrum = new Spectrum();
  const band = spectrum.band({ ...WINDOW, template: '33', smooth: [0.1, -0.05], snap: 0.3 });
  let frame = 0;
  const run = (level, frames) => {
    for (let left = frames; left > 0; left--) {
      spectrum.update((1000 * frame++) / rate, notesOf({ 60: level }));
      // A second call in one frame must not smooth twice.
      band();
      band();
    }
    return [...band.values];
  };
  run(0, 1);
  const risen = [1 - 0.9 ** 10, 1 - 0.7 ** 10];
  expect(run(120, rate / 6)).toEqual(closeTo(risen));
  expect(run(0, rate / 6)).toEqual(closeTo([risen[0] * 0.9 ** 10, risen[1] * 0.95 ** 10]));
});

test('thresholds close in around the mean level, within the limits', () => {
  const band = measured({ 50: 60, 60: 80 }, { template: '893', adapt: [0.1, 1, 0.3, 1] });
  expect([band.bounds.low, band.bounds.high, ...band.values]).toEqual(closeTo([60, 100, 0.4, 0.8, 0.5]));
  expect(measured({ 60: 127 }, { adapt: [0.1, 1, 0.3, 1] }).bounds).toMatchObject({ low: 110, high: 120 });
  // Only the rise of the low threshold snaps.
  const slow = measured({ 60: 70 }, { template: '89', adapt: [0.1, -0.1, 0.3, -0.1], snap: 0.5 });
  expect([...slow.values]).toEqual(closeTo([0.2, 0.98]));
});

test('notes that were fed in stay until the next ones come', () => {
  const band = measured({ 60: 120 }, { template: '3', smooth: 0.5 });
  band.spectrum.update(1000 / 60);
  band();
  expect(band.values[0]).toBeCloseTo(0.75);
});

test('whatever the notes and options, every value is from 0 to 1', () => {
  const share = fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10);
  const factor = fc.integer({ min: -10, max: 10 }).map((tenths) => tenths / 10);
  const span = (most) => fc.tuple(fc.nat(most), fc.nat(most)).map((ends) => ends.sort((a, b) => a - b));
  const frames = fc.array(
    fc.tuple(fc.nat(200), fc.array(fc.integer({ min: -20, max: 255 }), { size: 'max', maxLength: 160 })),
  );
  const check = ([from, to], [low, high], smooth, adapt, updates) => {
    const spectrum = new Spectrum();
    const band = spectrum.band({ template: '0123456789', from, to, low, high: high + 1, smooth, adapt });
    for (const [time, notes] of updates) {
      spectrum.update(time, notes);
      band();
      expect(band.values.every((value) => value >= 0 && value <= 1)).toBe(true);
    }
  };
  fc.assert(fc.property(span(160), span(127), factor, fc.tuple(share, factor, share, factor), frames, check), {
    seed: 3,
  });
});

test('a frame allocates nothing', () => {
  // As users run it: bundled, and without the test runner's wrappers around every import.
  const { outputFiles } = buildSync({
    entryPoints: [join(import.meta.dirname, 'frame-loop.ts')],
    bundle: true,
    platform: 'node',
    write: false,
  });
  const { bytesPerFrame, pitch } = JSON.parse(
    // On one thread, code is optimised after so many calls, and not whenever another thread gets its turn.
    execFileSync(process.execPath, ['--single-threaded'], { input: outputFiles[0].text }).toString(),
  );
  // The smallest object is 16 bytes.
  expect(bytesPerFrame).toBeLessThan(8);
  expect(pitch).toBeGreaterThan(0);
});

test('mistakes are refused by name', () => {
  const spectrum = new Spectrum();
  const cases = [
    [() => new Spectrum({ size: 1000 }), /size must be a power of two/],
    [() => spectrum.band({ template: '01a' }), /template must be digits/],
    [() => spectrum.band({ from: 60, to: 50 }), /to must be a number from 60 to 160/],
    [() => spectrum.band({ low: 90, high: 90 }), /high must be above low/],
    [() => spectrum.band({ smooth: [0.1] }), /list of 4 to match the template/],
    [() => spectrum.band({ adapt: [1, 1, 2, 1] }), /adapt\[2\]/],
    [() => spectrum.band({ smoth: 1 }), /did you mean 'smooth'/],
    [() => spectrum.band()(new Float32Array(4), 1), /target.length must be at least 5/],
    [() => spectrum.update(Number.NaN), /time must be/],
    [() => spectrum.update(0, JSON.parse(JSON.stringify(spectrum.notes))), /Array.from\(spectrum.notes\)/],
    [() => spectrum.update(0, [1, null]), /notes\[1\]/],
  ];
  for (const [call, message] of cases) expect(call).toThrow(message);
});
