import { beforeAll, describe, expect, test } from 'vitest';
import { FORMATS, ffmpeg, offBeat, TEMPO, writeFormats } from '../support/media.js';
import { held, near, useVideoPage } from './video-support.js';

const { rig, unlocked } = useVideoPage();
/** The same server under its other name is another origin. */
const foreign = (path) => `${rig.site.url.replace('127.0.0.1', 'localhost')}/${path}`;
const worst = (beats, shift = 0) => Math.max(...beats.map((ms) => Math.abs(offBeat(ms, shift))));

beforeAll(() => {
  const { folder } = rig.site;
  writeFormats(folder);
  ffmpeg(folder, '-i aac.mp4 -an -c copy mute.mp4');
  ffmpeg(folder, '-i opus.webm -c copy -live 1 recorded.webm');
});

describe('a file', () => {
  test.each(Object.keys(FORMATS))('%s is read in pieces, and its beats are on its clicks', async (name) => {
    const page = await rig.visit();
    const beats = await page.evaluate((url) => beatsOf(url), name);
    expect(beats).toHaveLength(42);
    expect(worst(beats, FORMATS[name].shift)).toBeLessThan(2);
    expect([await page.evaluate(() => log.wholeDecodes), page.logged.filter((line) => !/404/.test(line))]).toEqual([
      0,
      [],
    ]);
  });

  test.each([
    ['an element', () => openSync(Object.assign(video, { src: 'aac.mp4' }))],
    ['an element that preloads nothing', () => openSync(Object.assign(video, { preload: 'none', src: 'aac.mp4' }))],
    [
      'an element whose first source is missing',
      () => {
        video.innerHTML = '<source src="gone.mp4"><source src="opus.webm">';
        openSync();
      },
    ],
    ['a recording that does not say how long it is', () => openSync(new Audio('recorded.webm'))],
    ['a server that answers no range requests', () => openSync(new Audio('aac.mp4?no-ranges'))],
    ['a stream', () => openSync(['gone.mp3', 'lame.mp3'], { stream: true })],
    ['a stream of a Blob', async () => openSync(await (await fetch('lame.mp3')).blob(), { stream: true })],
    [
      'a stream that needs headers',
      () => openSync('lame.mp3?private', { stream: true, howl: { xhr: { headers: { 'X-Token': 'yes' } } } }),
    ],
  ])('%s is ready with a grid, after progress, and gives every beat', async (_name, start) => {
    const page = await unlocked();
    await page.evaluate(start);
    const found = await page.evaluate(async () => {
      sync.play();
      await sync.ready;
      const isSet = sync.grid === sync.analysis.grid;
      await until(() => log.beats.length);
      return { isSet, first: log.beats[0], ...log };
    });
    expect(found).toMatchObject({ isSet: true, errors: [], events: [['ready', near(TEMPO)]], wholeDecodes: 0 });
    expect(found.first).toBeCloseTo(310, -1);
    const fractions = found.progress.map(([fraction]) => fraction);
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect(found.progress.at(-1)).toEqual([1, 'analysis']);
  });

  test('a tempo range, a first beat and a signature steer or override it', async () => {
    const page = await rig.visit();
    const grid = await page.evaluate(async () => {
      await openSync(new Audio('lame.mp3'), { minTempo: 50, maxTempo: 80, firstBeat: 784, signature: '6/8' }).ready;
      const { tempo, firstBeat, signature } = sync.grid;
      return { tempo, firstBeat, signature, steps: log.progress.length };
    });
    expect(grid).toMatchObject({ tempo: near(TEMPO / 2), firstBeat: 784, signature: '6/8' });
    expect(grid.steps).toBeGreaterThan(5);
  });

  test.each([
    ['WebCodecs', '/', () => delete window.AudioDecoder],
    ['workers', "/?policy=worker-src 'none'", () => {}],
  ])('without %s it is decoded whole, and has the same beats', async (_name, path, setUp) => {
    const page = await rig.visit(path);
    await page.evaluate(setUp);
    for (const name of ['aac.mp4', 'opus.webm', 'lame.mp3', 'late.mp4', 'cut.mp4']) {
      expect(worst(await page.evaluate((url) => beatsOf(url), name), FORMATS[name].shift), name).toBeLessThan(2);
    }
    expect(await page.evaluate(() => log.wholeDecodes)).toBe(5);
  });

  test('a video with no sound has no pulse, and plays', async () => {
    const page = await unlocked();
    await page.evaluate(() => openSync(Object.assign(video, { src: 'mute.mp4' })).play());
    await expect.poll(() => page.evaluate(() => video.currentTime)).toBeGreaterThan(0);
    expect(await page.evaluate(() => log.errors)).toEqual([expect.stringMatching(/^No pulse/)]);
  });

  test('analyze() reads an element in pieces too, and finds what it finds in the whole file', async () => {
    const page = await rig.visit();
    const [inPieces, decodes, last, whole] = await page.evaluate(async () => {
      const plain = (analysis) => JSON.parse(JSON.stringify(analysis));
      const steps = [];
      const first = await analyze(new Audio('lame.mp3'), { onProgress: (fraction) => steps.push(fraction) });
      return [plain(first), log.wholeDecodes, steps.at(-1), plain(await analyze('lame.mp3'))];
    });
    expect([Object.keys(inPieces), decodes, last]).toEqual([Object.keys(whole), 0, 1]);
    expect(inPieces.beats).toEqual(whole.beats.map((ms) => expect.closeTo(ms, 0)));
  });
});

describe('what cannot be read', () => {
  const outcome = (page, url) =>
    page.evaluate((src) => openSync(Object.assign(video, { src })).ready.catch(({ message }) => message), url);

  test('cross-origin media gets the cure, and works once it has been applied', async () => {
    const page = await rig.visit();
    const message = await outcome(page, foreign('aac.mp4'));
    expect(message).toMatch(/aac\.mp4.*cross-origin.*Access-Control-Allow-Origin.*tempo/);
    expect(await page.evaluate(() => [sync.state, log.errors])).toEqual(['failed', [message]]);
    await page.evaluate((src) => Object.assign(video, { src }), foreign('aac.mp4?cors'));
    await expect.poll(() => page.evaluate(() => log.events)).toEqual([['ready', near(TEMPO)]]);
    expect(await page.evaluate(() => sync.state)).toBe('stopped');
  });

  test('so does a cross-origin broadcast', async () => {
    expect(await outcome(await unlocked(), foreign('radio.mp3?radio'))).toMatch(/crossorigin="anonymous"/);
  });

  test.each([
    ['gone.mp4', /404/],
    ['plain.wav?lost', /connection was lost/],
  ])('%s rejects with its cause, once', async (url, cause) => {
    const page = await rig.visit();
    expect(await outcome(page, url)).toMatch(cause);
    expect(await page.evaluate(() => log.errors)).toHaveLength(1);
  });
});

describe("an element's life", () => {
  const letGo = () => {
    for (const next of held.splice(0)) next();
  };

  test('with no source it waits, and each new source is analysed afresh', async () => {
    const page = await unlocked();
    const seen = await page.evaluate(async () => {
      openSync();
      await new Promise((resolve) => setTimeout(resolve, 300));
      const seen = [sync.state];
      video.src = 'aac.mp4';
      await sync.ready;
      video.src = 'gone.mp4';
      await until(() => log.errors.length);
      seen.push(sync.grid, sync.analysis);
      video.src = 'slow.mp3';
      await new Promise((resolve) => video.addEventListener('loadstart', resolve));
      await sync.ready;
      await video.play();
      await until(() => log.beats.length > 1);
      return [...seen, sync.analysis.tempo, log.beats[1] % 600, log.events, log.errors.length];
    });
    const events = [TEMPO, 100].map((tempo) => ['ready', near(tempo)]);
    expect(seen).toEqual(['loading', null, null, near(100), expect.closeTo(310, -1), events, 1]);
  });

  test.each([
    ['src', () => Object.assign(video, { src: 'gone.mp4' })],
    [
      '<source>',
      () => {
        video.removeAttribute('src');
        video.innerHTML = '<source src="gone.mp4">';
        video.load();
      },
    ],
  ])('a bad %s is reported once, though the listener gives another at that very moment', async (_name, spoil) => {
    const page = await unlocked();
    await page.evaluate(async () => {
      await openSync(Object.assign(video, { src: 'aac.mp4' })).ready;
      sync.on('error', () => Object.assign(video, { src: 'slow.mp3' }));
      // The player and the analysis each ask the server for the cause. Here both answers come in one task.
      const { fetch } = window;
      const late = async (url) => (await Promise.all([fetch(url), new Promise((done) => setTimeout(done, 300))]))[0];
      window.fetch = (url, init) => {
        if (!String(url).endsWith('gone.mp4')) return fetch(url, init);
        window.answer ??= late(url);
        return window.answer;
      };
    });
    await page.evaluate(spoil);
    await expect.poll(() => page.evaluate(() => log.events.at(-1))).toEqual(['ready', near(100)]);
    expect(await page.evaluate(() => log.errors)).toEqual([expect.stringMatching(/gone\.mp4.*404/)]);
  });

  test('a source that is replaced during its analysis is forgotten', async () => {
    const page = await rig.visit();
    await page.evaluate(() => void openSync(Object.assign(video, { src: 'aac.mp4?held' })));
    await expect.poll(() => held.length).toBe(1);
    await page.evaluate(() => Object.assign(video, { src: 'slow.mp3' }) && sync.ready);
    letGo();
    expect(await page.evaluate(() => [log.events, log.errors])).toEqual([[['ready', near(100)]], []]);
  });

  test('the page may play it during the analysis, and a grid that is set then stands', async () => {
    const page = await unlocked();
    await page.evaluate(async () => {
      openSync(Object.assign(video, { src: 'aac.mp4?held' }));
      await video.play();
      await until(() => video.currentTime > 0.5);
      sync.grid = { version: 1, firstBeat: 0, changes: [{ beat: 0, tempo: 300 }] };
    });
    await expect.poll(() => letGo() ?? page.evaluate(() => log.beats.length)).toBeGreaterThan(1);
    const [state, tempos, beats] = await page.evaluate(() => [
      sync.state,
      [sync.grid.tempo, sync.analysis.tempo],
      log.beats,
    ]);
    expect([state, tempos]).toEqual(['playing', [300, near(TEMPO)]]);
    expect(beats.filter((ms) => ms < 500 || Math.round(ms) % 200)).toEqual([]);
  });

  test('dispose() in mid-analysis rejects ready, and ends the worker', async () => {
    const page = await rig.open();
    await page.evaluate(() => void openSync(Object.assign(video, { src: 'aac.mp4?held' })));
    await expect.poll(() => [held.length, page.workers().length]).toEqual([1, expect.toSatisfy((count) => count > 0)]);
    expect(await page.evaluate(() => sync.dispose() ?? sync.ready.catch(({ name }) => name))).toBe('AbortError');
    letGo();
    await expect.poll(() => page.workers().length).toBe(0);
  });

  test('elements and streams follow each other in a queue, each on its own grid', async () => {
    const page = await unlocked();
    const log = await page.evaluate(async () => {
      await openSync(Object.assign(video, { src: 'aac.mp4' })).ready;
      const nearEnd = () => sync.seek(19_000);
      await sync.queue(new Audio('slow.mp3'));
      const lastIsReady = sync.queue('lame.mp3', { tempo: 'auto', stream: true });
      sync.on('song', () => sync.src === 'lame.mp3' || setTimeout(() => lastIsReady.then(nearEnd), 1000));
      nearEnd();
      sync.play();
      await until(() => window.log.events.length === 3 && window.log.beats.at(-1) < 5000);
      return window.log;
    });
    expect([log.events, log.errors]).toEqual([
      [
        ['ready', near(TEMPO)],
        ['song', near(100)],
        ['song', near(TEMPO)],
      ],
      [],
    ]);
  });

  test('useAudioSync shows the grid of each source that its video is given', async () => {
    const page = await rig.visit();
    const shown = () =>
      page.evaluate(() => [window.hook?.grid?.tempo, window.hook?.analysis?.tempo, window.hook?.progress]);
    for (const [src, tempo] of [
      ['aac.mp4', TEMPO],
      ['slow.mp3', 100],
    ]) {
      await page.evaluate((url) => renderHook(url), src);
      await expect.poll(shown).toEqual([near(tempo), near(tempo), 1]);
    }
  });
});
