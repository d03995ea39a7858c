// Makes docs/demo.gif: one bar of the demo, as it plays its built-in song. It needs ffmpeg.
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright';
import { launchOptions } from '../chromium.js';
import { openSite } from '../site.js';
import { inCheckout } from './places.js';

/** The built-in song is at 122.5 BPM. Eight frames to a beat make the picture loop in time. */
const FRAME_MS = 60_000 / 122.5 / 8;
const FRAMES = 32;
/** The start of bar 9, where all the drums are playing. */
const START_MS = 32 * 8 * FRAME_MS;

const site = await openSite(inCheckout('demo'));
const browser = await chromium.launch(launchOptions());
const page = await browser.newPage({ viewport: { width: 760, height: 1000 } });
await page.goto(site.url);
await page.getByText('Use the built-in song').click();
await page.locator('#play:enabled', { hasText: 'Pause' }).waitFor({ timeout: 120_000 });

// A screenshot takes longer than a frame lasts, so the song is paused and moved along by hand.
await page.click('#play');
const top = await page.locator('.columns').boundingBox();
const bottom = await page.locator('#drums').boundingBox();
const clip = { x: 0, y: top.y - 12, width: 760, height: bottom.y + bottom.height - top.y + 20 };
const frames = [];
for (let frame = 0; frame < FRAMES; frame++) {
  await page.locator('#seek').evaluate(
    (slider, seconds) => {
      Object.assign(slider, { step: 'any', valueAsNumber: seconds }).dispatchEvent(new Event('input'));
    },
    (START_MS + frame * FRAME_MS + 1) / 1000,
  );
  await page.waitForTimeout(300);
  frames.push(await page.screenshot({ clip }));
}
await Promise.all([browser.close(), site.close()]);

const palette = 'split[a][b];[a]palettegen=max_colors=32[colours];[b][colours]paletteuse=dither=none';
const options = ['-v', 'error', '-y', '-framerate', `${1000 / FRAME_MS}`, '-i', '-', '-vf', palette];
execFileSync('ffmpeg', [...options, inCheckout('docs/demo.gif')], { input: Buffer.concat(frames) });
