import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderOf } from '../node/cli/command.js';
import { STEMS, writeStemsFile } from '../support/media.js';
import { fewerFrames, onDisk, overhear, serveDemo, usePages } from '../support/pages.js';
import { clickWav } from '../support/signals.js';

const rig = usePages(serveDemo, { autoplay: false, initScript: `(${overhear})(); (${fewerFrames})()` });
const clicks = (tempo) => clickWav({ ms: 120_000, every: 60_000 / tempo, first: 200 });
const textOf = (page, selector) => () => page.locator(selector).textContent();
const decksOf = (page) => ['Deck A', 'Deck B'].map((name) => page.getByRole('region', { name }));

async function load(deck, name, bytes) {
  await deck.locator('input[type=file]').setInputFiles(onDisk({ [name]: bytes }));
  await expect.poll(textOf(deck, '[role=status]')).toBe(name);
}

test('one deck syncs to the other, loops, scratches and fades across', async () => {
  const page = await rig.open('/decks.html');
  const [a, b] = decksOf(page);
  await Promise.all([load(a, 'a.wav', clicks(124)), load(b, 'b.wav', clicks(110))]);
  await a.getByText('Play').click();
  await b.getByText('Sync').click();
  await expect.poll(textOf(b, '.tempo')).toBe('124.0');
  await a.locator('[name=rate]').fill('1.1');
  await expect.poll(textOf(b, '.tempo')).toBe('136.4');
  await a.getByLabel('Loop 4 beats').click();
  await expect.poll(() => a.getByLabel('Loop 4 beats').getAttribute('aria-pressed')).toBe('true');
  await a.locator('[name=filter]').fill('-0.5');
  expect(await a.locator('[name=filterValue]').textContent()).toBe('< 1.8k');

  // A quarter turn of a paused wheel.
  await b.locator('.wheel').scrollIntoViewIfNeeded();
  const { x, y, width } = await b.locator('.wheel').boundingBox();
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + width - 10, y + width / 2, { steps: 6 });
  await expect
    .poll(() => b.locator('.wheel span').evaluate(({ style }) => Number.parseFloat(style.rotate)))
    .toBeCloseTo(0.25, 1);
  await page.mouse.up();

  await page.click('#fade');
  await expect.poll(() => page.inputValue('#crossfader')).toBe('1');
  expect(await b.locator('[name=play]').textContent()).toBe('Pause');
});

test('a mix of four songs keeps one beat, through hot cues, the equaliser and stems', async () => {
  const folder = folderOf();
  writeStemsFile(folder, 'last.stem.mp4', { seconds: 60, tempo: 118 });
  const page = await rig.open('/decks.html');
  const [a, b] = decksOf(page);
  async function mixInto(deck) {
    await deck.getByText('Sync').click();
    await expect.poll(textOf(deck, '.tempo')).toBe('124.0');
    await page.click('#fade');
    await expect.poll(() => page.inputValue('#crossfader')).toBe(deck === a ? '0' : '1');
    expect(await page.textContent('#offset')).toBe('The beats are together');
  }

  await load(a, 'first.wav', clicks(124));
  await page.fill('#crossfader', '0');
  await page.evaluate(
    async (source) => {
      const { tapClicks } = await new Function('url', 'return import(url)')(
        URL.createObjectURL(new Blob([source], { type: 'text/javascript' })),
      );
      window.heard = (await tapClicks(speakers, 0.1)).times;
    },
    readFileSync(join(import.meta.dirname, '../support/tap.ts'), 'utf8'),
  );
  await a.getByText('Play').click();
  await a.getByLabel('Hot cue 1').click();
  await load(b, 'second.wav', clicks(110));
  await mixInto(b);
  await b.getByLabel('Hot cue 2').click();
  await b.locator('[name=low]').fill('-24');
  await load(a, 'third.wav', clicks(135));
  expect(await a.getByLabel('Hot cue 1').getAttribute('aria-pressed')).toBe('false');
  await b.getByLabel('Hot cue 2').click();
  await mixInto(a);
  await load(b, 'last.stem.mp4', readFileSync(join(folder, 'last.stem.mp4')));

  // A click that rings on is noted more than once.
  const times = (await page.evaluate(() => heard)).filter((time, i, all) => !(time - all[i - 1] < 0.1));
  const gaps = times.slice(1).map((time, i) => 1000 * (time - times[i]));
  expect(gaps.length).toBeGreaterThan(20);
  expect(gaps.filter((ms) => Math.abs(ms - 60_000 / 124) > 10)).toEqual([]);

  await mixInto(b);
  const pads = b.locator('.stems button');
  expect(
    await pads.evaluateAll((all) => all.map((pad) => [pad.textContent, pad.style.getPropertyValue('--stem')])),
  ).toEqual(STEMS.map(({ name, color }) => [name, color]));
  /** The level of each stem's tone in dB. */
  const levels = () =>
    page.evaluate((stems) => {
      const bins = new Float32Array(speakers.frequencyBinCount);
      speakers.getFloatFrequencyData(bins);
      return stems.map(({ hertz }) => bins[Math.round((hertz * speakers.fftSize) / speakers.context.sampleRate)]);
    }, STEMS);
  const cut = await levels();
  await b.locator('[name=low]').dblclick();
  await pads.getByText('Synths').click();
  const changes = async () => (await levels()).map((level, i) => Math.sign(Math.trunc((level - cut[i]) / 10)) + 0);
  await expect.poll(changes).toEqual([1, 0, -1, 0]);
  expect(page.logged).toEqual([]);
});
