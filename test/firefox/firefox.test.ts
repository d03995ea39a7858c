import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openSite } from '../../tools/site.js';
import { clickWav } from '../support/signals.js';

const rig = {};

/** Opens the page in a new Firefox, and says whether that got as far as knowing its output latency. */
async function open() {
  rig.browser?.process().kill('SIGKILL');
  rig.browser = await puppeteer.launch({
    browser: 'firefox',
    timeout: 120_000,
    executablePath:
      process.env.FIREFOX_PATH ?? execSync('command -v firefox-esr || command -v firefox', { encoding: 'utf8' }).trim(),
    extraPrefsFirefox: { 'media.autoplay.default': 0, 'media.autoplay.block-webaudio': false },
  });
  rig.page = await rig.browser.newPage();
  await rig.page.goto(rig.site.url);
  return Promise.race([rig.page.evaluate(() => window.learnLatency()), sleep(30_000, false, { ref: false })]);
}

beforeAll(async () => {
  rig.site = await openSite(join(import.meta.dirname, 'page'));
  writeFileSync(
    join(rig.site.folder, 'song.wav'),
    Buffer.from(clickWav({ ms: 30_000, every: 60_000 / 126.5, first: 100 })),
  );
  // On a busy machine Firefox can still deadlock over its first reading of the latency: see src/clock/latency.ts.
  if (!(await open()) && !(await open())) throw new Error('Firefox twice made no sound, or hung');
});

afterAll(async () => {
  await rig.browser?.close();
  await rig.site?.close();
});

test.each(['known', 'auto', 'stream', 'deck'])('the %s job gives its beats', async (job) => {
  expect(await rig.page.evaluate((name) => window.run(name), job)).toEqual({ tempo: 126.5, beats: [0, 1, 2, 3] });
});

test('live input finds the tempo', async () => {
  expect(await rig.page.evaluate(() => window.run('live'))).toBe(true);
});

test.each([
  ['AudioSync', 0.2],
  ['Deck', 1.5],
])("%s's ticks are within %d ms of the rendered clicks", async (name, limit) => {
  const distances = await rig.page.evaluate((which) => window.distances(which), name);
  expect([distances.length, distances.filter((ms) => !(ms < limit))]).toEqual([6, []]);
});

test('followWithTone says why it cannot run', async () => {
  expect(await rig.page.evaluate(() => window.toneRefusal())).toMatch(/^Tone cannot share.*which Firefox lacks/);
});

test('a sound gives way only to one that really starts', async () => {
  expect(await rig.page.evaluate(() => window.givingWay())).toEqual(['playing', 'ended']);
});
