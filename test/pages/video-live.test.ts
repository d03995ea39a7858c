import { beforeAll, describe, expect, test } from 'vitest';
import { ffmpeg, offBeat, TEMPO } from '../support/media.js';
import { withoutGesture } from '../support/pages.js';
import { near, useVideoPage } from './video-support.js';

const { rig, unlocked } = useVideoPage();

beforeAll(() => ffmpeg(rig.site.folder, '-i minute.wav -c:a aac -hls_time 4 -hls_playlist_type vod show.m3u8'));

describe('what has no file is tracked live', () => {
  /** The median ms from the clicks to some beats, once the pulse has been found. */
  async function liveError(page) {
    const beats = await page.evaluate(() => until(() => log.beats.length >= 12).then(() => log.beats.slice(5, 12)));
    expect(await page.evaluate(() => [sync.grid.tempo, sync.analysis, log.errors])).toEqual([
      expect.closeTo(TEMPO, -1),
      null,
      [],
    ]);
    return beats.map((ms) => Math.abs(offBeat(ms))).sort((a, b) => a - b)[3];
  }

  test('hls.js, and then a file in the same element', async () => {
    const page = await unlocked();
    await page.evaluate(async () => {
      openSync().play();
      await feedWithHls('show.m3u8');
    });
    // Positions are the element's, which is ahead of what is heard by the route through Web Audio.
    expect(await liveError(page)).toBeLessThan(150);
    expect(await page.evaluate(() => log.events)).toEqual([['ready', null]]);
    await page.evaluate(() => Object.assign(video, { src: 'slow.mp3' }));
    await expect.poll(() => page.evaluate(() => sync.analysis?.tempo)).toEqual(near(100));
  });

  test.each([
    ['a radio stream', () => openSync('radio.mp3?radio', { stream: true }).play()],
    [
      'a radio element that preloads nothing',
      () => openSync(Object.assign(video, { preload: 'none', src: 'radio.mp3?radio' })).play(),
    ],
  ])('%s', async (_name, start) => {
    const page = await unlocked();
    await page.evaluate(start);
    expect(await liveError(page)).toBeLessThan(150);
  });

  test('a MediaStream', async () => {
    const page = await unlocked();
    await page.evaluate(async () => {
      const [context, audio] = [new AudioContext(), new Audio('radio.mp3')];
      const { stream } = context.createMediaElementSource(audio).connect(context.createMediaStreamDestination());
      await audio.play();
      openSync(Object.assign(video, { srcObject: stream })).play();
      await until(() => log.beats.length > 6);
    });
    expect(await page.evaluate(() => [sync.grid.tempo, log.errors])).toEqual([expect.closeTo(TEMPO, -1), []]);
  });

  test('a muted video plays before any gesture, and is tracked once it is unmuted', async () => {
    const page = await rig.open();
    const evaluate = await withoutGesture(page);
    await evaluate(
      `video.muted = true; feedWithHls('show.m3u8').then(() => openSync().ready).then(() => video.play())`,
    );
    await expect.poll(() => evaluate('video.currentTime')).toBeGreaterThan(1);
    await page.click('button');
    await evaluate('video.muted = false');
    expect(await liveError(page)).toBeLessThan(150);
  });
});
