import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { openSite } from '../../tools/site.js';
import { SONG, usePagesWithMicrophone } from './live-support.js';

const POLICY = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'";
const PLAIN = 'http://plain.test';
let [foreign, scripts] = [];

/** Another origin, which allows CORS only under /open. */
const other = createServer((request, response) => {
  if (request.url.startsWith('/open')) response.setHeader('Access-Control-Allow-Origin', '*');
  response.writeHead(request.url.includes('missing') ? 404 : 200, { 'Content-Type': 'audio/wav' }).end(SONG);
});

const rig = usePagesWithMicrophone(async () => {
  await new Promise((resolve) => other.listen(0, '127.0.0.1', resolve));
  foreign = `http://127.0.0.1:${other.address().port}`;
  return openSite(join(import.meta.dirname, 'live-probe'), (request, response, next) => {
    const asset = request.url.match(/^\/assets\/(.*)\.js$/)?.[1];
    if (asset) return response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(scripts[asset] ?? '');
    if (request.url === '/moved') return response.writeHead(302, { Location: `${foreign}/closed` }).end();
    if (request.url === '/song') return response.writeHead(200, { 'Content-Type': 'audio/wav' }).end(SONG);
    if (request.url.endsWith('?strict')) response.setHeader('Content-Security-Policy', POLICY);
    next();
  });
});
afterAll(() => void other.close());

async function open(path = '/', permissions = ['microphone']) {
  const page = await rig.open(path, { permissions });
  scripts = await page.evaluate(() => window.scripts);
  return page;
}

/** Under a name other than localhost, the same site is an insecure origin. */
async function openPlain() {
  const page = await rig.open('about:blank');
  await page.route(`${PLAIN}/**`, async (route) =>
    route.fulfill({ response: await route.fetch({ url: route.request().url().replace(PLAIN, rig.site.url) }) }),
  );
  await page.goto(PLAIN);
  return page;
}

const refusal = (page, source) =>
  page.evaluate(
    (given) =>
      listen(given).then(
        () => 'opened',
        ({ message }) => message,
      ),
    source,
  );

test('under a strict policy with assets, a raw microphone is tracked, and dispose turns it off', async () => {
  const page = await open('/?strict');
  const settings = await page.evaluate(async () => {
    configure({ assets: '/assets' });
    const live = await listen('microphone');
    const [track] = live.stream.getTracks();
    Object.assign(window, { live, track, beats: 0 });
    live.on('beat', () => beats++);
    return track.getSettings();
  });
  // A capture device drops samples in a stall, which bends the tempo for a while.
  await expect.poll(() => page.evaluate(() => Math.abs(live.stableTempo / 128 - 1))).toBeLessThan(0.01);
  await expect.poll(() => page.evaluate(() => beats)).toBeGreaterThan(0);
  expect(settings).toMatchObject({ echoCancellation: false, noiseSuppression: false, autoGainControl: false });
  expect(await page.evaluate(() => live.dispose() ?? track.readyState)).toBe('ended');
  await expect.poll(() => page.workers().length).toBe(0);
});

test('without assets, or on plain http, listen() says what to change, and a Spectrum works', async () => {
  const strict = await open('/?strict');
  expect(await refusal(strict, 'microphone')).toMatch(/configure\(\{ assets \}\)/);
  const plain = await openPlain();
  expect(await refusal(plain, 'microphone')).toMatch(/https or from localhost/);
  expect(await refusal(plain, '/song')).toMatch(/https or from localhost/);
  for (const page of [strict, plain]) {
    await page.evaluate(() => {
      window.spectrum = new Spectrum();
      return spectrum.listen('/song');
    });
    await expect.poll(() => page.evaluate(() => spectrum.update() ?? Math.max(...spectrum.notes))).toBeGreaterThan(80);
  }
});

test('a denied permission and an unknown device are named', async () => {
  expect(await refusal(await open('/', []), 'microphone')).toMatch(/Permission to use the microphone was denied/);
  expect(await refusal(await open(), { type: 'microphone', deviceId: 'gone' })).toMatch(/may be unplugged/);
});

test('foreign media without CORS is refused before it is attached; with CORS it is heard', async () => {
  const page = await open();
  const attempt = (src, cors?) =>
    page.evaluate(
      async ([url, when]) => {
        const element = Object.assign(new Audio(), { loop: true });
        if (when === 'before') element.crossOrigin = 'anonymous';
        element.src = url;
        if (when === 'after') {
          await element.play();
          element.crossOrigin = 'anonymous';
        }
        try {
          const live = await listen(element);
          await element.play();
          await new Promise((resolve) => live.on('bpm', resolve));
          return live.dispose() ?? 'heard';
        } catch ({ message }) {
          // This throws if the element has been attached.
          new AudioContext().createMediaElementSource(element);
          return message;
        }
      },
      [src, cors],
    );
  expect(await attempt(`${foreign}/closed`)).toMatch(/without CORS.*crossorigin="anonymous"/);
  expect(await attempt('/moved')).toMatch(/without CORS/);
  expect(await attempt(`${foreign}/closed`, 'before')).toMatch(/allows CORS/);
  expect(await attempt(`${foreign}/closed`, 'after')).toMatch(/CORS/);
  expect(await attempt(`${foreign}/open`, 'before')).toBe('heard');
  expect(await refusal(page, `${foreign}/closed`)).toMatch(/allows CORS/);
  expect(await refusal(page, `${foreign}/open/missing`)).toMatch(/answered 404/);
});

test('an element that is later given foreign media fails its listener, and is left unattached', async () => {
  const page = await open();
  const message = await page.evaluate(async (url) => {
    const element = new Audio();
    const live = await listen(element);
    element.src = url;
    const error = await new Promise((resolve) => live.on('error', resolve));
    new AudioContext().createMediaElementSource(element);
    return error.message;
  }, `${foreign}/closed`);
  expect(message).toMatch(/without CORS/);
});

test('rounds of listening, some given up halfway, leave no track, worker, context or node', async () => {
  const page = await open();
  await page.evaluate(async () => {
    window.made = [];
    for (const name of ['AudioContext', 'AudioWorkletNode']) {
      const Real = window[name];
      window[name] = class extends Real {
        constructor(...args) {
          super(...args);
          made.push(new WeakRef(this));
        }
      };
    }
    window.tracks = [];
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = (wanted) =>
      ask(wanted).then((stream) => tracks.push(...stream.getTracks()) && stream);
    // One context stays open throughout, so that its nodes must be collected one by one.
    window.kept = new GainNode(new AudioContext());
    for (let round = 0; round < 12; round++) {
      const signal = AbortSignal.timeout(round % 4 ? 20_000 : round * 5);
      await listen(['microphone', '/song', kept][round % 3], { signal }).then(
        (live) => live.dispose(),
        () => {},
      );
    }
  });
  const left = async () => {
    await page.requestGC();
    const inPage = () => [
      made.filter((ref) => ref.deref() && ref.deref().state !== 'closed' && ref.deref().context?.state !== 'closed')
        .length,
      tracks.filter(({ readyState }) => readyState === 'live').length,
    ];
    return [...(await page.evaluate(inPage)), page.workers().length];
  };
  await expect.poll(left, { interval: 200 }).toEqual([1, 0, 0]);
  expect(await page.evaluate(() => tracks.length)).toBeGreaterThan(2);
});
