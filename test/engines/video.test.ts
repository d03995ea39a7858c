import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { engines } from '../../tools/engines.js';
import { openSite } from '../../tools/site.js';
import { FORMATS, offBeat, writeFormats } from '../support/media.js';

/** The ms by which an engine's elements play a file later than it was encoded. See docs/video.md. */
const LATER = {
  firefox: { 'cut.mp4': 200, 'late.mp4': -128, 'offset.webm': -113.5 },
  // It keeps an MP3's encoder delay, and takes that of Opus off twice if the file starts late.
  webkit: { 'lame.mp3': 25, 'offset.webm': -6.5 },
};
let site = null;

beforeAll(async () => {
  site = await openSite(join(import.meta.dirname, '../pages/video-page'));
  writeFormats(site.folder);
});

afterAll(() => site.close());

test.each(Object.keys(LATER))("in %s, 'auto' finds the beats of an element in each format", async (engine) => {
  const tab = await engines[engine]();
  onTestFinished(() => tab.close());
  await tab.goto(site.url);
  await expect.poll(() => tab.evaluate(() => !!window.beatsOf)).toBe(true);
  for (const [name, { shift = 0 }] of Object.entries(FORMATS)) {
    const beats = await tab.evaluate((url) => window.beatsOf(url), name);
    const errors = beats.map((ms) => Math.abs(offBeat(ms, shift + (LATER[engine][name] ?? 0))));
    expect.soft([name, beats.length, errors.filter((ms) => ms > 3)]).toEqual([name, 42, []]);
  }
  // WebKitGTK's WebCodecs is not used, so there only WAV is read in pieces.
  const whole = engine === 'webkit' ? Object.keys(FORMATS).length - 1 : 0;
  expect(await tab.evaluate(() => window.log.wholeDecodes)).toBe(whole);
});
