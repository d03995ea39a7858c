import { beforeEach, expect, test } from 'vitest';
import { next, signal, soundOf, watched } from '../support/browser.js';
import { pacedContext } from '../support/paced-context.js';

const largestStep = (samples) => samples.slice(1).reduce((most, x, i) => Math.max(most, Math.abs(x - samples[i])), 0);
const tone = (ms) => 0.5 * Math.sin((2 * Math.PI * 110 * ms) / 1000);

let pass = null;
beforeEach(async () => {
  ({ pass } = await pacedContext());
});

test('no seek of sixty leaves a sample above a constant signal', async () => {
  const { sync } = watched(signal(20_000, () => 0.5));
  const samples = await soundOf(async () => {
    sync.play();
    for (let i = 1; i <= 60; i++) {
      await pass(0.035);
      sync.seek(i * 101.37);
    }
  });
  expect(samples.reduce((a, b) => Math.max(a, b))).toBeCloseTo(0.5, 2);
});

test.each([
  [1001.1, 1303.7],
  [0, 302.3],
])('a loop from %d to %d in a steady tone has no step', async (from, to) => {
  const { sync } = watched(signal(3000, tone));
  const samples = await soundOf(async () => {
    sync.seek(from && from - 100);
    sync.loop(from, to, { times: 3 });
    sync.play();
    await expect.poll(() => sync.now().position).toBeGreaterThan(to + 50);
  });
  expect(largestStep(samples)).toBeLessThan(0.03);
  expect(largestStep(samples)).toBeGreaterThan(0.005);
});

test("an attack at a loop's start stays sharp on every pass", async () => {
  const song = signal(1000, (ms) => (ms >= 500 && ms < 520 ? 0.8 : 0));
  const { sync } = watched(song);
  const samples = await soundOf(async () => {
    sync.seek(400);
    sync.loop(500, 700, { times: 3 });
    sync.play();
    await next(sync, 'end');
  });
  expect(samples.filter((x, i) => x > 0.79 && samples[i - 1] < 0.01)).toHaveLength(3);
});

test('a track that loops whole is played as it is', async () => {
  const song = signal(200, (ms) => 0.1 + ms / 400);
  const { sync } = watched(song, { howl: { loop: true } });
  const samples = await soundOf(async () => {
    sync.play();
    for (let pass = 0; pass < 3; pass++) await next(sync, 'loop');
  });
  const start = samples.findIndex((x) => x > 0);
  const pass = [...song.getChannelData(0)];
  const errors = [...pass, ...pass].map((x, i) => Math.abs(x - samples[start + i]));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-4);
});

test.each(['dispose', 'init'])('%s() in mid-song fades out', async (method) => {
  const { sync, hear } = watched(signal(5000, tone), {}, true);
  await hear(1);
  const samples = await soundOf(async () => {
    await pass(0.052);
    sync[method]();
    await pass(0.2);
  });
  expect([largestStep(samples) < 0.03, samples.at(-1), samples.some((x) => x > 0.4)]).toEqual([true, 0, true]);
});
