import { describe, expect, test } from 'vitest';
import { categoryOf } from '../../demo/metronome/category.js';
import { fewerFrames, onDisk, serveDemo, usePages } from '../support/pages.js';
import { clickWav, wavOf } from '../support/signals.js';

const rig = usePages(serveDemo, { autoplay: false, initScript: fewerFrames });
const file = (name, bytes) => onDisk({ [name]: bytes });
const clicks = (tempo) => clickWav({ ms: 40_000, every: 60_000 / tempo, first: 200 });
const textOf = (page, selector) => () => page.locator(selector).textContent();

test('every page has the same navigation, and fits a phone', async () => {
  const page = await rig.open('/', { viewport: { width: 360, height: 700 } });
  const links = await page.locator('nav a').evaluateAll((all) => all.map(({ href }) => href));
  expect(links).toHaveLength(7);
  for (const link of links) {
    await page.goto(link);
    expect(await page.locator('nav a[aria-current]').evaluate(({ href }) => href)).toBe(link);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

describe('the metronome page', () => {
  test('names tempos by their bounds', () => {
    const names = ['slow', 'moderate', 'moderate', 'fast', 'fast', 'very fast'];
    expect([59.9, 60, 99.9, 99.999, 139.9, 140].map(categoryOf)).toEqual(names);
  });

  test('locks to the built-in song, and its grid can be edited', async () => {
    const page = await rig.visit();
    await page.getByText('Use the built-in song').click();
    await expect.poll(textOf(page, '#play')).toBe('Pause');
    expect(Number(await page.textContent('#tempo'))).toBeCloseTo(122.5, 1);
    expect([await page.textContent('#category'), await page.textContent('#confidence')]).toEqual([
      'fast',
      expect.stringMatching(/\d+% confidence/),
    ]);
    await expect.poll(textOf(page, '#place')).toMatch(/^Bar 2/);
    // Its kick is on each of 128 beats.
    expect(Math.abs((await page.locator('#waveform .kick').count()) - 128)).toBeLessThan(5);
    await page.locator('#form button').last().click();
    await expect.poll(() => page.locator('#form button').last().getAttribute('aria-current')).toBe('true');
    for (const [button, category] of [
      ['#halve', 'moderate'],
      ['#reset', 'fast'],
      ['#double', 'very fast'],
    ]) {
      await page.click(button);
      expect(await page.textContent('#category')).toBe(category);
    }
    const firstBeat = async (button) => {
      await page.click(button);
      return Number(/-?\d+/.exec(await page.textContent('#confidence')));
    };
    expect((await firstBeat('#later')) - (await firstBeat('#earlier'))).toBe(5);
  });

  test('takes a dropped file, keeps its name as text, and works by keyboard', async () => {
    const page = await rig.visit();
    await page.mouse.click(1, 1);
    const name = '<img src=x onerror=alert(1)>.wav';
    await page.evaluate(
      async ([title, base64]) => {
        const bytes = await (await fetch(`data:;base64,${base64}`)).blob();
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([bytes], title));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, Buffer.from(clicks(131)).toString('base64')],
    );
    await expect.poll(textOf(page, '#play')).toBe('Pause');
    await expect.poll(textOf(page, '[role=status]')).toBe(name);
    expect(Number(await page.textContent('#tempo'))).toBeCloseTo(131, 1);
    await page.keyboard.press('c');
    await page.keyboard.press('Space');
    await expect.poll(textOf(page, '#play')).toBe('Play');
    expect(await page.getAttribute('#click', 'aria-pressed')).toBe('true');
    await page.locator('#seek').fill('30');
    await page.locator('#speed').fill('1.5');
    await expect.poll(textOf(page, '#time')).toBe('0:30 / 0:40');
    expect(await page.textContent('#speed-value')).toBe('1.50×');
  });

  test('says when a file is not audio or has no pulse, and then takes a tapped tempo', async () => {
    const page = await rig.visit();
    await page.mouse.click(1, 1);
    await page.setInputFiles('input[type=file]', file('notes.wav', 'text'));
    await expect.poll(textOf(page, '[role=status]')).toContain('not audio that this browser can decode');
    await page.setInputFiles('input[type=file]', file('quiet.wav', wavOf(new Float32Array(8000 * 60), 8000)));
    await expect.poll(textOf(page, '#confidence')).toContain('No pulse found');
    await expect.poll(textOf(page, '#play')).toBe('Pause');
    await page.click('#play');
    await page.evaluate(() => {
      for (const time of [0, 400, 800, 1200]) {
        const event = Object.defineProperty(new PointerEvent('pointerdown'), 'timeStamp', { value: time });
        document.querySelector('#tap').dispatchEvent(event);
      }
    });
    expect([await page.textContent('#tempo'), await page.textContent('#confidence')]).toEqual([
      '150.00',
      'From 4 taps',
    ]);
  });

  test.each([
    ['no-preference', true],
    ['reduce', false],
  ])('with motion set to %s, the arm swings: %s', async (reducedMotion, swings) => {
    const page = await rig.open('/', { reducedMotion });
    await page.mouse.click(1, 1);
    await page.setInputFiles('input[type=file]', file('clicks.wav', clicks(120)));
    const poses = new Set();
    for (const beat of [1, 2, 3]) {
      await page.locator(`.lights :nth-child(${beat}).lit`).waitFor({ state: 'attached' });
      poses.add(
        await page.locator('.arm').evaluate((arm) => getComputedStyle(arm).rotate + getComputedStyle(arm).transform),
      );
    }
    expect(poses.size > 1).toBe(swings);
  });
});
