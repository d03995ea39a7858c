import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ffmpeg, writeClicks } from '../support/media.js';
import { fewerFrames, onDisk, serveDemo, usePages } from '../support/pages.js';

const rig = usePages(serveDemo, { autoplay: false, initScript: fewerFrames });
const folder = mkdtempSync(join(tmpdir(), 'beatlock-playlist-'));
const text = (name, content) => ({ [name]: content });
const media = (name) => ({ [name]: readFileSync(join(folder, name)) });
const song = () => media('song.mp3');
const film = () => media('film.mp4');
const LYRICS = text('song.lrc', '[00:00.00]First line\n[00:02.00]Second <b>line</b>\n[00:16.00]Last line');
const SUBTITLES = text('film.en.vtt', 'WEBVTT\n\n00:00.000 --> 00:03.000\nA film\n\n00:10.000 --> 00:19.000\nLater');
const textOf = (page, selector) => () => page.locator(selector).textContent();

beforeAll(() => {
  writeClicks(folder, 'song.mp3', { tempo: 100 });
  writeClicks(folder, 'clicks.wav');
  const picture = '-f lavfi -i testsrc2=size=320x180:rate=5:duration=20';
  ffmpeg(folder, `${picture} -i clicks.wav -preset ultrafast -pix_fmt yuv420p film.mp4`);
  return () => rmSync(folder, { recursive: true });
});

async function openWith(files, crossfade = '') {
  const page = await rig.visit('/playlist.html');
  await page.click('h1');
  await page.selectOption('#crossfade', crossfade);
  await page.setInputFiles('input[type=file]', onDisk(Object.assign({}, ...files)));
  return page;
}

test.each(['', '8/4'])('a song and a video follow each other with their texts, with the crossfade %j', async (fade) => {
  const page = await openWith([SUBTITLES, song(), film(), LYRICS], fade);
  await expect.poll(textOf(page, '#caption')).toBe('Second line');
  expect(await page.locator('#lights .lit').count()).toBe(1);
  await page.getByRole('button', { name: 'Last line' }).click();
  await expect.poll(textOf(page, '#caption')).toBe('A film');
  await expect.poll(() => page.locator('#songs small').allTextContents()).toEqual(['100.0 BPM', '126.5 BPM']);
  expect(await page.textContent('#songs [aria-current]')).toContain('film.mp4');
  await expect.poll(textOf(page, '#caption')).toBe('');

  const video = () => page.locator('video').evaluate(({ paused, muted, volume }) => ({ paused, muted, volume }));
  await page.fill('#volume', '0.5');
  await page.click('#mute');
  await expect.poll(video).toEqual({ paused: false, muted: true, volume: 0.5 });
  await page.fill('#position', '12000');
  await expect.poll(textOf(page, '#caption')).toBe('Later');

  const element = await page.$('video');
  await page.getByRole('button', { name: 'song.mp3' }).click();
  await expect.poll(textOf(page, '#caption')).toBe('Second line');
  expect(await element.evaluate(({ paused, isConnected }) => [paused, isConnected])).toEqual([true, false]);
  expect(page.logged).toEqual([]);
});

test('files that are dropped and cannot be read are named, and the rest plays', async () => {
  const page = await openWith([text('broken.mp3', 'not audio'), film()]);
  await expect.poll(() => page.locator('#songs small').allTextContents()).toEqual(['cannot play', '126.5 BPM']);
  await expect.poll(textOf(page, '#play')).toBe('Pause');
  expect(await page.textContent('[role=status]')).toContain('broken.mp3');
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['words'], 'notes.srt'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  });
  await expect.poll(textOf(page, '[role=status]')).toMatch(/^notes\.srt: it has no timed lines/);
});

test('the built-in songs have text, and Next goes on to the second', async () => {
  const page = await rig.visit('/playlist.html');
  await page.click('#built-in');
  await expect.poll(textOf(page, '#caption')).toBe('These words are cues in the song');
  await page.click('#next');
  await expect.poll(() => page.locator('#songs small').allTextContents()).toEqual(['122.5 BPM', '108.0 BPM']);
  expect(await page.isDisabled('#next')).toBe(true);
});
