import puppeteer from 'puppeteer-core';
import { expect, inject, onTestFinished, test } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';
import { serveFolder } from '../../tools/site.js';
import { usePages } from '../support/pages.js';

const rig = usePages(() => serveFolder(inject('installs').projects.tarball));

/** What is alive in a page after a collection. */
async function census(page) {
  const session = await page.context().newCDPSession(page);
  const counts = {};
  for (let i = 0; i < 2; i++) await session.send('HeapProfiler.collectGarbage');
  for (const name of ['AudioNode', 'AudioBuffer', 'HTMLMediaElement', 'Worker', 'Howl', 'core.AudioSync']) {
    const { result } = await session.send('Runtime.evaluate', { expression: `${name}.prototype` });
    const { objects } = await session.send('Runtime.queryObjects', { prototypeObjectId: result.objectId });
    // The prototypes of subclasses are among them. So, now and then, is the context's one destination, which script
    // sees only from when it asks for it until the browser drops that wrapper.
    const functionDeclaration = `function () {
      return this.filter((each) => !Object.hasOwn(each, 'constructor') && !(each instanceof AudioDestinationNode)).length;
    }`;
    counts[name] = (
      await session.send('Runtime.callFunctionOn', { objectId: objects.objectId, functionDeclaration })
    ).result.value;
  }
  const { jsEventListeners } = await session.send('Memory.getDOMCounters');
  await session.detach();
  return { ...counts, listeners: jsEventListeners, workers: page.workers().length };
}

test('200 rounds of create, load, play and dispose, some mid-load, leave nothing behind', async () => {
  const page = await rig.open('/plain.html');
  const rounds = (count) =>
    page.evaluate(async (total) => {
      const { Deck } = await part('deck');
      const bytes = await (await fetch('/song.wav')).arrayBuffer();
      const kinds = [
        () => new core.AudioSync('/song.wav', { tempo: 120 }, true),
        () => new core.AudioSync(bytes, { tempo: 'auto' }, true),
        () => new core.AudioSync('/song.wav', { stream: true }, true),
        () => new core.AudioSync(new Audio('/song.wav'), {}, true),
        () => new Deck(bytes, { howl: { rate: 1.2 } }, true),
      ];
      for (let round = 0; round < total; round++) {
        const sync = kinds[round % kinds.length]();
        if (round % 3) await new Promise((resolve) => sync.cue({ interval: 20, onBeat: resolve }));
        else await new Promise((resolve) => setTimeout(resolve, round % 40));
        // The element is the page's own, and so is the page's to stop.
        sync.pause();
        sync.dispose();
      }
      await Howler.ctx.resume();
    }, count);
  await rounds(15);
  await page.waitForTimeout(3000);
  const before = await census(page);
  expect(before).toMatchObject({ Howl: 0, 'core.AudioSync': 0 });
  await rounds(200);
  await expect.poll(() => census(page), { interval: 1000 }).toEqual(before);
});

test('50 instances play at once, each with every tick, on one worker', async () => {
  const page = await rig.open('/plain.html');
  const heard = await page.evaluate(async () => {
    await new core.AudioSync('/song.wav').ready;
    const listen = (_, i) =>
      new Promise((resolve) => {
        const indices = [];
        const onBeat = (...args) => indices.push(args[4].index) === 20 && resolve([...indices]);
        new core.AudioSync('/song.wav', { interval: 100 + i, catchUp: true, onBeat }, true);
      });
    return Promise.all(Array.from({ length: 50 }, listen));
  });
  expect(heard).toEqual(Array(50).fill([...Array(20).keys()]));
  expect(page.workers()).toHaveLength(1);
});

test('after a 3 s stall there is no burst: one tick stands for all that were missed', async () => {
  const page = await rig.open('/plain.html');
  const [before, after] = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const ticks = [];
        const onBeat = (...args) => {
          const { index, skipped } = args[4];
          if (ticks.push({ index, skipped }) === 2) resolve([...ticks]);
          for (const until = sync.context.currentTime + 3; ticks.length === 1 && sync.context.currentTime < until; );
        };
        const sync = new core.AudioSync(null, { interval: 100, onBeat }, true);
      }),
  );
  expect(after.skipped).toBeGreaterThanOrEqual(28);
  expect(after.index).toBe(before.index + after.skipped + 1);
});

test('a tab that is really hidden keeps its beats for a minute, muted', async () => {
  // Playwright makes every page believe that it is in front, and both drivers turn throttling off by default.
  const { executablePath, args } = launchOptions();
  const browser = await puppeteer.launch({
    executablePath,
    args: [...args, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
    ignoreDefaultArgs: [
      '--disable-background-timer-throttling',
      '--disable-backgrounding-occluded-windows',
      '--disable-renderer-backgrounding',
    ],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${rig.site.url}/plain.html`);
  await (await browser.newPage()).bringToFront();
  await expect.poll(() => page.evaluate(() => document.hidden)).toBe(true);
  const { ticks, timers, events } = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const counts = { ticks: 0, timers: 0, events: [] };
        const onBeat = (_sound, now) => {
          counts.ticks++;
          counts.first ??= now;
          if (now - counts.first > 60_000) resolve(counts);
        };
        const sync = new core.AudioSync('/song.wav', { interval: 250, onBeat, howl: { mute: true, loop: true } }, true);
        for (const name of ['interrupted', 'blocked']) sync.on(name, () => counts.events.push(name));
        setInterval(() => counts.timers++, 250);
      }),
  );
  // The page's own timer shows that the tab was being throttled.
  expect(timers).toBeLessThan(120);
  expect([ticks > 200, events]).toEqual([true, []]);
});
