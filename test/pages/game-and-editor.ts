import { join } from 'node:path';
import { chromium } from 'playwright';
import { afterAll, expect, onTestFinished } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';
import { openSite } from '../../tools/site.js';
import { clickWav } from '../support/signals.js';

/** A name that must stay text. */
export const SONG_NAME = '<img src=x onerror=alert(1)>.wav';

/** Serves the demo for one test file, and returns what opens `name` for one test. */
export async function demoPage(name) {
  const site = await openSite(join(import.meta.dirname, '../../demo'));
  const browser = await chromium.launch(launchOptions());
  afterAll(async () => {
    await browser.close();
    await site.close();
  });
  return async (options) => {
    const page = await browser.newPage(options);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(`${site.url}/${name}`);
    return page;
  };
}

/** Chooses eight seconds of clicks at 150 BPM. */
export function chooseSong(page) {
  const buffer = Buffer.from(clickWav({ ms: 8000, every: 400, first: 200 }));
  return page.setInputFiles('#picker input', { name: SONG_NAME, mimeType: 'audio/wav', buffer });
}
