import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openSite } from '../../tools/site.js';
import { usePages, withoutGesture } from '../support/pages.js';
import { clickWav } from '../support/signals.js';

const song = Buffer.from(clickWav({ ms: 7000, every: 500 }));
const requests = { aborted: 0, release: () => {} };

function routes(request, response, next) {
  const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
  if (searchParams.has('policy')) response.setHeader('Content-Security-Policy', searchParams.get('policy'));
  if (pathname === '/text.mp3') return response.end('not audio');
  if (pathname === '/private' && request.headers['x-token'] !== 'yes') return response.writeHead(401).end();
  if (pathname === '/no-ranges' || pathname === '/private') return response.end(song);
  if (pathname !== '/slow.wav') return next();
  // Sends the first five seconds, and the rest when the test says so.
  response
    .writeHead(200, { 'Content-Length': song.length, 'Content-Type': 'audio/wav' })
    .write(song.subarray(0, 441_000));
  requests.release = () => response.end(song.subarray(441_000));
  response.on('close', () => (response.writableEnded ? 0 : requests.aborted++));
}

const rig = usePages(() => openSite(join(import.meta.dirname, 'blank'), routes), { autoplay: false });

beforeAll(() => writeFileSync(join(rig.site.folder, 'song.mp3'), song));

/** A page on which sound is allowed. */
async function unlocked(path) {
  const page = await rig.visit(path);
  await page.mouse.click(1, 1);
  return page;
}

describe.each([false, true])('with stream: %s', (stream) => {
  test('a 404, a CORS refusal and a bad file each try the next source, and then give their causes', async () => {
    const page = await unlocked();
    // The same server under its other name is another origin.
    const bad = ['/gone.mp3', `${rig.site.url.replace('127.0.0.1', 'localhost')}/song.mp3`, '/text.mp3'];
    const [duration, message] = await page.evaluate(
      async ([sources, settings]) => {
        const [good, hopeless] = [new AudioSync([...sources, '/song.mp3'], settings), new AudioSync(sources, settings)];
        await good.ready;
        return [good.duration, await hopeless.ready.catch((error) => error.message)];
      },
      [bad, { stream }],
    );
    expect(duration).toBe(7000);
    expect(message.split('\n')).toEqual([
      "Could not load '/gone.mp3': the server answered 404; check the URL",
      expect.stringMatching(/localhost.*allows CORS$/),
      expect.stringMatching(/text\.mp3.*not audio that this browser can decode/),
    ]);
    expect(page.logged.join()).toContain('the server answered 404');
  });

  test('blocked autoplay is announced, and on the first gesture only the last intent applies', async () => {
    const page = await rig.open();
    const run = await withoutGesture(page);
    await run(`(async () => {
      window.logs = [[], []];
      window.syncs = logs.map((log) => {
        const onBeat = (sound, now, start, settings, tick) => log.push(tick.position);
        const settings = { stream: ${stream}, interval: 1000, catchUp: true, onBeat };
        const sync = new AudioSync('/song.mp3', settings, true);
        for (const name of ['blocked', 'play']) sync.on(name, () => log.push(name));
        return sync;
      });
      await until(() => syncs.every((sync) => sync.state === 'blocked'));
      syncs[0].seek(1000); syncs[0].play(); syncs[0].seek(3000); syncs[0].play();
      syncs[1].play(); syncs[1].pause();
    })()`);
    expect(await run('logs')).toEqual([['blocked'], ['blocked']]);
    // The song plays on, so the page itself notes how things stand at that tick.
    await run(`void (window.outcome = until(() => logs[0].includes(4000))
      .then(() => structuredClone([logs, syncs.map((sync) => sync.state)])))`);
    await page.click('button');
    expect(await run('outcome')).toEqual([
      [['blocked', 'play', 3000, 4000], ['blocked']],
      ['playing', 'paused'],
    ]);
  });
});

test('a muted video keeps its cues on a page that may not make a sound', async () => {
  const run = await withoutGesture(await rig.open());
  const result = await run(`(async () => {
    const video = Object.assign(document.createElement('video'), { src: '/song.mp3', muted: true });
    let ticks = 0;
    const sync = new AudioSync(video, { interval: 100, onBeat: () => ticks++ }, true);
    await until(() => ticks > 2);
    return [sync.state, sync.context.state];
  })()`);
  expect(result).toEqual(['playing', 'suspended']);
});

test('a stream that runs dry says so, and its cues wait with none lost', async () => {
  const page = await unlocked();
  await page.evaluate(() => {
    window.ticks = [];
    const onBeat = (...args) => ticks.push(args[4].position);
    window.sync = new AudioSync(
      '/slow.wav',
      { stream: true, interval: 100, catchUp: true, onBeat, howl: { rate: 3 } },
      true,
    );
    sync.on('waiting', () => Object.assign(window, { waited: [sync.buffering, sync.state] }));
  });
  const count = () => page.evaluate(() => ticks.length);
  await expect.poll(count).toBeGreaterThan(20);
  await page.waitForTimeout(2500);
  expect(await count()).toBeLessThanOrEqual(52);
  await expect.poll(() => page.evaluate(() => window.waited)).toEqual([true, 'playing']);
  requests.release();
  await page.waitForFunction(() => sync.stopped && !sync.buffering);
  expect(await page.evaluate(() => ticks)).toEqual(Array.from({ length: 70 }, (_, i) => i * 100));
});

test('seeking a stream whose server takes no range requests says so', async () => {
  const page = await unlocked();
  const seek = page.evaluate(async () => {
    const sync = new AudioSync('/no-ranges', { stream: true });
    await sync.ready;
    sync.seek(3000);
  });
  await expect(seek).rejects.toThrow('must answer range requests');
});

test('a download reports progress, takes Howler options, and is dropped by dispose()', async () => {
  const page = await unlocked();
  const before = requests.aborted;
  const progress = await page.evaluate(async () => {
    await new AudioSync('/private', { howl: { xhr: { headers: { 'x-token': 'yes' } } } }).ready;
    const sync = new AudioSync('/slow.wav');
    const step = await new Promise((resolve) => sync.on('progress', (...args) => resolve(args)));
    sync.dispose();
    return step;
  });
  expect([progress[0] > 0 && progress[0] < 0.72, progress[1]]).toEqual([true, 'load']);
  await expect.poll(() => requests.aborted).toBe(before + 1);
});

test("beats keep time with the page's timers and frames stopped", async () => {
  const page = await unlocked();
  const ticks = await page.evaluate(async () => {
    const sync = new AudioSync('/song.mp3', { howl: { mute: true } });
    await sync.ready;
    await sync.context.resume();
    window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
    sync.play();
    return new Promise((resolve) =>
      sync.cue({ interval: 100, onBeat: (...args) => args[4].index >= 8 && resolve(args[4].index) }),
    );
  });
  expect(ticks).toBeGreaterThanOrEqual(8);
});

test('where workers are refused, beats use page timers and HackTimer stays out, and both say so', async () => {
  const page = await unlocked("/?policy=worker-src 'none'");
  const result = await page.evaluate(async () => {
    const native = setTimeout;
    let ticks = 0;
    new AudioSync('/song.mp3', { interval: 100, onBeat: () => ticks++ }, true);
    const installed = await installHackTimer();
    await until(() => ticks > 5);
    return [installed, setTimeout === native];
  });
  expect(result).toEqual([false, true]);
  expect(page.logged.join()).toMatch(/configure\(\{ assets \}\)/);
  expect(page.logged.join()).toMatch(/HackTimer was not installed/);
});

test('installHackTimer moves timers to a worker, and any timer can still be cleared by either function', async () => {
  const page = await rig.open();
  const result = await page.evaluate(async () => {
    const [native, fired] = [setTimeout, []];
    const early = setInterval(() => fired.push('early'), 20);
    const installed = await Promise.all([installHackTimer(), installHackTimer()]);
    clearInterval(early);
    fired.length = 0;
    clearInterval(setTimeout(() => fired.push('timeout'), 10));
    clearTimeout(setInterval(() => fired.push('interval'), 10));
    clearTimeout(undefined);
    const argument = await new Promise((resolve) => setTimeout(resolve, 100, 'passed'));
    return [installed, setTimeout !== native, fired, argument];
  });
  expect(result).toEqual([[true, true], true, [], 'passed']);
  expect(page.workers()).toHaveLength(1);
});

test('a program written for beattool runs, with the ticks that its settings describe', async () => {
  const page = await rig.visit('/beattool.html');
  await page.mouse.click(1, 1);
  await page.waitForFunction(() => heard.quarters.length && sync.stopped);
  const run = (start, length, step) => Array.from({ length }, (_, i) => expect.closeTo(start + i * step, -0.1));
  expect(await page.evaluate(() => heard)).toEqual({
    sixteenths: [...run(100, 12, 625 / 6), ...run(1700, 12, 625 / 6), ...run(3300, 5, 625 / 6)],
    quarters: run(5800, 3, 1250 / 3),
  });
});
