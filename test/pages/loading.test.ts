import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';
import { openSite } from '../../tools/site.js';
import { usePages } from '../support/pages.js';
import { clickWav } from '../support/signals.js';

const song = Buffer.from(clickWav({ ms: 20_000, every: 500, sampleRate: 8000 }));
const asked = [];

function routes(request, response, next) {
  const { url, headers, method } = request;
  asked.push(url);
  if (url.includes('private') && headers['x-token'] !== 'yes') return response.writeHead(401).end();
  if (url === '/private.wav' || (url === '/posted.wav' && method === 'POST')) return response.end(song);
  if (url === '/private-radio') return void response.writeHead(200).write(song);
  if (url !== '/never.wav') next();
}

const rig = usePages(() => openSite(join(import.meta.dirname, 'blank'), routes));

beforeAll(() => {
  writeFileSync(join(rig.site.folder, 'song.wav'), song);
  writeFileSync(join(rig.site.folder, 'other.html'), '<!doctype html><title>Elsewhere</title>');
});

/** The duration of a source, or the message of its failure. */
function outcome(page, src, settings = {}) {
  return page.evaluate(
    ([source, given]) => {
      const sync = new AudioSync(source, given);
      return sync.ready.then(
        () => Math.round(sync.duration),
        (error) => error.message,
      );
    },
    [src, settings],
  );
}

test('a web page that is served in the place of a missing song is called that', async () => {
  expect(await outcome(await rig.visit(), '/other.html')).toMatch(/it is a web page, not audio; check the URL/);
});

test("every kind of data: URL loads, and the page's XMLHttpRequest is never touched", async () => {
  const page = await rig.visit();
  await page.evaluate(() => Object.defineProperty(window, 'XMLHttpRequest', { get: () => reportError('Touched') }));
  const base64 = song.toString('base64');
  const urls = [
    `data:audio/wav;base64,${base64}`,
    `data:audio/wav;codecs=1;base64,${base64}`,
    `data:;base64,${base64}`,
    `data:application/octet-stream;base64,${encodeURIComponent(base64)}`,
    `data:audio/wav,${song.toString('hex').replace(/../g, '%$&')}`,
  ];
  for (const url of urls) expect(await outcome(page, url)).toBe(20_000);
  expect(await outcome(page, 'data:audio/wav;base64,*')).toMatch(/base64 is damaged/);
  expect(await outcome(page, '/posted.wav', { howl: { xhr: { method: 'POST' } } })).toBe(20_000);
});

test("a stream's headers are sent, or refused by name", async () => {
  const page = await rig.visit();
  const settings = { stream: true, howl: { xhr: { headers: { 'x-token': 'yes' } } } };
  expect(await outcome(page, '/private.wav', settings)).toBe(20_000);
  expect(await outcome(page, '/private-radio', settings)).toMatch(/howl\.xhr's headers/);
});

test("with 'auto', the detector is fetched while the song is still on its way", async () => {
  const page = await rig.open();
  asked.length = 0;
  await page.evaluate(() => void new AudioSync('/never.wav', { tempo: 'auto' }));
  await expect.poll(() => asked).toEqual(expect.arrayContaining(['/never.wav', expect.stringMatching(/detect/)]));
});

test('without AbortSignal.any or timeout, a 404 is called a 404 and an element can be listened to', async () => {
  const page = await rig.visit();
  await page.evaluate(() => delete AbortSignal.any && delete AbortSignal.timeout);
  expect(await outcome(page, '/gone.mp3', { stream: true })).toMatch(/404/);
  expect(await page.evaluate(async () => (await listen(new Audio('/song.wav'))).state)).toBe('searching');
});

test('analyze() says that an element fed by a MediaSource is a stream, and what to use', async () => {
  const page = await rig.visit();
  const analysis = page.evaluate(() => analyze(new Audio(URL.createObjectURL(new MediaSource()))));
  await expect(analysis).rejects.toThrow(/plays a stream.*listen\(\)/);
});

test("an app's page that is opened from disk loads a song beside it", async () => {
  const options = launchOptions();
  const browser = await chromium.launch({ ...options, args: [...options.args, '--allow-file-access-from-files'] });
  onTestFinished(() => browser.close());
  const { folder } = rig.site;
  const script = await (await rig.visit()).evaluate(() => new URL(document.scripts[0].src).pathname);
  cpSync(join(folder, 'other.html'), join(folder, 'disk.html'));
  const page = await browser.newPage();
  await page.goto(`file://${folder}/disk.html`);
  await page.addScriptTag({ type: 'module', url: `.${script}` });
  expect(await outcome(page, 'song.wav')).toBe(20_000);
});

test("a stream's ticks wait with its sound while the page is in the back-forward cache", async () => {
  const browser = await chromium.launch({ ...launchOptions(), ignoreDefaultArgs: ['--disable-back-forward-cache'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(rig.site.url);
  await page.evaluate(async () => {
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = function () {
      window.element = this;
      return play.call(this);
    };
    window.ticks = [];
    const onBeat = (...args) => ticks.push([args[4].position, args[4].position - element.currentTime * 1000]);
    window.sync = new AudioSync('/song.wav', { stream: true, interval: 100, catchUp: true, onBeat }, true);
    await until(() => ticks.length > 5);
  });
  await page.goto(`${rig.site.url}/other.html`);
  await sleep(2000);
  // Playwright does not follow a page out of that cache, so the protocol is used directly.
  const session = await page.context().newCDPSession(page);
  const read = async (expression) =>
    (await session.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
  await read('history.back()');
  await expect.poll(() => read('window.ticks?.length')).toBeGreaterThan(5);
  await read('sync.play()');
  await expect.poll(() => read('ticks.length')).toBeGreaterThan(30);
  const ticks = await read('ticks');
  expect(ticks.map(([position]) => position)).toEqual(ticks.map((_, i) => i * 100));
  expect(Math.max(...ticks.map(([, ahead]) => ahead))).toBeLessThan(200);
});

test("songs that are queued while the queue's own code is being fetched keep their order", async () => {
  const page = await rig.visit();
  const order = await page.evaluate(async () => {
    const [first, ...rest] = [100, 200, 300, 400].map((ms) => window.clickWav({ ms, every: 100 }));
    const [sync, places, durations] = [new AudioSync(first, {}, true), [], []];
    sync.pause();
    const duration = () => Math.round(sync.duration);
    sync.on('song', () => {
      places.push(rest.indexOf(sync.src));
      // A song that has loaded is read at once, since a slow page may be on the next after any wait.
      durations.push(sync.state === 'loading' ? sync.ready.then(duration) : duration());
    });
    await Promise.race(rest.map((song) => sync.queue(song)));
    sync.play();
    await until(() => places.length === 3);
    return { places, durations: await Promise.all(durations) };
  });
  expect(order).toEqual({ places: [0, 1, 2], durations: [200, 300, 400] });
});
