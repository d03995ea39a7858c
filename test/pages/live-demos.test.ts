import { expect, test } from 'vitest';
import { fewerFrames, onDisk, serveDemo } from '../support/pages.js';
import { SONG, usePagesWithMicrophone } from './live-support.js';

/** Written by version 1 of the page. It must open for as long as the page exists. */
const LINK_V1 =
  '#v=1&t0=4567&w0=30,50,70,110&s0=-0.2,0.3,0.4,1&n0=0.5&a0=0.2,0.1,0.3,-0.1' +
  '&t1=3705&w1=48,71,60,104&s1=1,1,1,1&n1=0.6&a1=1,1,1,1&t2=0123&w2=72,95,44,104&s2=1,1,1,1&n2=0.6&a2=1,1,1,1' +
  '&t3=8901&w3=96,160,0,128&s3=0.1,0.1,0.1,0.1&n3=0.33&a3=1,1,1,1';

const rig = usePagesWithMicrophone(serveDemo, fewerFrames);
const open = (path, permissions = ['microphone']) =>
  rig.open(path, { permissions, viewport: { width: 360, height: 640 } });

const chooseSong = (page) => page.setInputFiles('input[type=file]', onDisk({ 'song.wav': SONG }));
const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
const formOf = (page) => page.$$eval('#editor [name]', (controls) => controls.map(({ value }) => value).join(' '));

test('the meter reads a microphone and then a song, by keyboard, and fits a phone', async () => {
  const page = await open('live.html');
  const status = () => page.textContent('#status');
  await page.getByRole('button', { name: 'Use the microphone' }).press('Enter');
  await expect.poll(status).toMatch(/Stable at 1[23]\d/);
  await expect.poll(() => page.locator('.history circle').count()).toBeGreaterThan(2);
  expect(await overflow(page)).toBe(0);
  await page.getByRole('button', { name: 'Stop' }).press('Space');
  expect([await status(), await page.textContent('#bpm')]).toEqual(['Not listening', '–']);
  await chooseSong(page);
  await expect.poll(status).toMatch(/Stable at 12[78]/);
});

test('the meter says why it cannot listen', async () => {
  const page = await open('live.html', []);
  await page.getByRole('button', { name: 'Use the microphone' }).click();
  await expect.poll(() => page.textContent('[role=alert]')).toMatch(/denied/);
});

test('the visualiser feeds its shader four bands and the beat, and draws them', async () => {
  const page = await open('visualiser.html');
  await page.evaluate(() => {
    window.most = { uniforms: new Array(19).fill(0), light: 0 };
    const gl = WebGLRenderingContext.prototype;
    for (const [name, start] of [
      ['uniform4fv', 0],
      ['uniform3fv', 16],
    ]) {
      const set = gl[name];
      gl[name] = function (location, values) {
        for (const [i, value] of values.entries()) most.uniforms[start + i] = Math.max(most.uniforms[start + i], value);
        set.call(this, location, values);
      };
    }
    const draw = gl.drawArrays;
    gl.drawArrays = function (...args) {
      draw.apply(this, args);
      const pixel = new Uint8Array(4);
      this.readPixels(this.canvas.width / 2, this.canvas.height / 2, 1, 1, this.RGBA, this.UNSIGNED_BYTE, pixel);
      most.light = Math.max(most.light, pixel[0]);
    };
  });
  const dark = await page.waitForFunction(() => most.light).then((light) => light.jsonValue());
  await page.click('h1');
  await chooseSong(page);
  await expect.poll(() => page.textContent('#tempo')).toMatch(/^12[78]/);
  await expect
    .poll(() => page.evaluate(() => Math.min(...[0, 4, 8, 12, 16].map((i) => most.uniforms[i]))))
    .toBeGreaterThan(0.1);
  await expect.poll(() => page.evaluate(() => most.light)).toBeGreaterThan(dark + 60);
  await page.getByRole('button', { name: 'Microphone' }).press('Enter');
  await expect.poll(() => page.textContent('#play')).toBe('Play');
  await expect.poll(() => page.textContent('#tempo')).toMatch(/BPM/);
  expect(await overflow(page)).toBe(0);
});

test('a link of version 1 opens, and edits are kept in the link', async () => {
  const page = await open(`visualiser.html${LINK_V1}`);
  expect(await formOf(page)).toBe('30 50 70 110 4 5 6 7 -0.2 0.3 0.4 1 0.5 0.2 0.1 0.3 -0.1');
  await page.getByRole('radio', { name: 'Bass' }).press('ArrowUp');
  await page.getByLabel('From note').fill('100');
  await expect.poll(() => page.url()).toContain(LINK_V1.replace('w3=96', 'w3=100'));
  await page.getByLabel('Low level').fill('200');
  expect(await page.textContent('#problem')).toMatch(/low must be a number from 0 to 127/);
  await page
    .locator('#notes')
    .dragTo(page.locator('#notes'), { sourcePosition: { x: 1, y: 43 }, targetPosition: { x: 90, y: 86 } });
  await expect.poll(() => page.url()).toMatch(/w3=12,\d\d,6[345],9[567]&/);
});

test('a link that is newer or damaged is refused by name', async () => {
  const page = await open(`visualiser.html${LINK_V1}`);
  const links = [
    ['#v=2&x=1', /version 2/],
    [LINK_V1.slice(0, 100), /is missing or cut short/],
    [LINK_V1.replace('30,50', '50,30'), /to must be/],
  ];
  for (const [link, message] of links) {
    await page.goto(`${rig.site.url}/visualiser.html${link}`);
    await expect.poll(() => page.textContent('#message')).toMatch(message);
    expect(await formOf(page)).toMatch(/^24 47 /);
  }
});
