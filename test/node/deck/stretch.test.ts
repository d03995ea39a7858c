import { stretch } from 'beatlock/deck';
import { expect, test } from 'vitest';
import { centsOff, levelAt, peakNear, sine } from '../../support/measure-sound.js';
import { clickSamples } from '../../support/signals.js';

test.each([
  [0.25, 0, 44_100],
  [4, 0, 48_000],
  [1.237, 0, 8000],
  [1, 100, 44_100],
  [1, -2400, 22_050],
  [0.7, 2400, 22_050],
])('rate %d and %d cents at %d Hz is exact in length and within 2 cents', async (rate, pitchShiftCents, sampleRate) => {
  const input = [sine(220, 0.9 * rate, sampleRate), sine(330, 0.9 * rate, sampleRate)];
  const result = await stretch({ channels: input, sampleRate }, { rate, pitchShiftCents });
  expect([result.sampleRate, ...result.channels.map(({ length }) => length)]).toEqual([
    sampleRate,
    ...input.map(({ length }) => Math.round(length / rate)),
  ]);
  for (const [i, frequency] of [220, 330].entries()) {
    const middle = result.channels[i].subarray(0.2 * sampleRate, 0.7 * sampleRate);
    expect(Math.abs(centsOff(middle, frequency * 2 ** (pitchShiftCents / 1200), sampleRate))).toBeLessThanOrEqual(2);
  }
});

test('attacks land where the rate puts them, the very first included', async () => {
  const clicks = clickSamples({ ms: 1300, every: 413, first: 2, sampleRate: 44_100 });
  const [out] = (await stretch({ channels: [clicks], sampleRate: 44_100 }, { rate: 0.8 })).channels;
  for (const frame of [0, 1, 2, 3].map((n) => ((2 + n * 413) * 44.1) / 0.8)) {
    const peak = peakNear(out, frame, 2000);
    expect([Math.abs(peak - frame) < 44, Math.abs(out[peak]) > 0.4]).toEqual([true, true]);
  }
});

test('what is shifted above the top of the band is dropped, not folded back', async () => {
  const [out] = (await stretch({ channels: [sine(15_000, 0.5)], sampleRate: 44_100 }, { pitchShiftCents: 1200 }))
    .channels;
  expect(levelAt(out, 44_100 - 30_000)).toBeLessThan(0.001);
});

test('formant correction keeps a resonance in place under a shift', async () => {
  const harmonics = Array.from({ length: 40 }, (_, i) => 100 * (i + 1));
  const parts = harmonics.map((frequency) => sine(frequency, 0.6, 22_050, 0.1 / (1 + ((frequency - 1200) / 250) ** 2)));
  const voice = parts[0].map((_, i) => parts.reduce((sum, part) => sum + part[i], 0));
  const resonance = async (formantCorrection) => {
    const [out] = (
      await stretch({ channels: [voice], sampleRate: 22_050 }, { pitchShiftCents: 702, formantCorrection })
    ).channels;
    const levels = harmonics.map((frequency) => levelAt(out.subarray(3000, 10_000), frequency * 1.5, 22_050));
    return 1.5 * harmonics[levels.indexOf(Math.max(...levels))];
  };
  expect(await resonance(0)).toBe(1800);
  expect(Math.abs((await resonance(1)) - 1200)).toBeLessThanOrEqual(150);
});

test('no change gives a copy, and empty or broken samples do no harm', async () => {
  const input = sine(220, 0.3);
  const [copy] = (await stretch({ channels: [input], sampleRate: 44_100 })).channels;
  expect([copy, copy === input]).toEqual([input, false]);
  expect(
    (await stretch({ channels: [new Float32Array(0)], sampleRate: 44_100 }, { rate: 2 })).channels[0],
  ).toHaveLength(0);
  const [mended] = (await stretch({ channels: [input.with(100, Number.NaN)], sampleRate: 44_100 }, { rate: 2 }))
    .channels;
  expect(mended.every(Number.isFinite)).toBe(true);
});

test('samples that would overflow are refused', async () => {
  const channels = [sine(220, 0.1, 44_100, 1e20)];
  await expect(stretch({ channels, sampleRate: 44_100 }, { rate: 2 })).rejects.toThrow('too large to stretch');
});

test('a signal cancels it', async () => {
  const controller = new AbortController();
  const options = { rate: 0.5, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(stretch({ channels: [sine(220, 60)], sampleRate: 44_100 }, options)).rejects.toMatchObject({
    name: 'AbortError',
  });
});

test.each([
  [{ rate: 5 }, 'rate must be a number from 0.25 to 4; got 5'],
  [{ pitchShiftCents: 2401 }, 'pitchShiftCents must be a number from -2400 to 2400'],
  [{ quality: 'best' }, "quality must be 'high' or 'cheap'"],
  [{ rat: 2 }, "did you mean 'rate'?"],
])('%j is refused', async (options, message) => {
  await expect(stretch({ channels: [new Float32Array(1)], sampleRate: 44_100 }, options)).rejects.toThrow(message);
});
