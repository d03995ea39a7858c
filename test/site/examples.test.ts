// These run on the site that `npm run build:site` has made.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SITE } from '../../tools/manual/places.js';
import { serveFolder } from '../../tools/site.js';
import { overhear, usePages } from '../support/pages.js';

const rig = usePages(() => serveFolder(SITE));
const examples = readdirSync(join(SITE, 'examples')).filter((name) => name.endsWith('.html'));
/** It runs on a manual clock, which makes no sound. */
const SILENT = 'testing-1.html';

/** Runs in the page: whether an element is playing, or anything is going to the speakers. */
function isSounding() {
  if ([...document.querySelectorAll('audio')].some(({ currentTime }) => currentTime > 0)) return true;
  const samples = new Float32Array(2048);
  window.speakers?.getFloatTimeDomainData(samples);
  return samples.some((sample) => Math.abs(sample) > 0.01);
}

/** Runs in the page: all that an example may show its beats by. */
function picture() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  return JSON.stringify([
    document.body.outerHTML,
    document.getAnimations().map(({ currentTime }) => currentTime),
    all('canvas').map((canvas) => canvas.toDataURL()),
  ]);
}

test.each(examples.filter((name) => name !== SILENT))('the example %s can be heard, and moves', async (name) => {
  const page = await rig.open('about:blank');
  await page.addInitScript(overhear);
  await page.goto(`${rig.site.url}/examples/${name}`);
  const start = page.locator('button, audio').first();
  await start.evaluate((element) => (element instanceof HTMLAudioElement ? element.play() : element.click()));
  await expect.poll(() => page.evaluate(isSounding)).toBe(true);
  const first = await page.evaluate(picture);
  await expect.poll(() => page.evaluate(picture)).not.toBe(first);
  expect(page.logged).toEqual([]);
});

test('the example on a manual clock counts its beats', async () => {
  const page = await rig.open(`/examples/${SILENT}`);
  await page.click('button');
  await expect.poll(() => page.textContent('output')).toBe('3 beats by 1000 ms');
});

test("a guide shows its example in a frame, and fits a phone's width", async () => {
  const page = await rig.open('/beats.html', { viewport: { width: 375, height: 700 } });
  await page.frameLocator('.live-example iframe').first().getByText('Play').waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});

test('the search finds a call of the API', async () => {
  const page = await rig.open('/index.html');
  await page.getByRole('button', { name: 'Search' }).click();
  await page.locator('#localsearch-input').fill('stopAt');
  await expect.poll(() => page.locator('.results a[href*="/api/"]').count()).toBeGreaterThan(0);
});
