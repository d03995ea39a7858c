import { join } from 'node:path';
import { target, withBenchPage } from '../browser.js';
import { record, repeat } from '../runs.js';

const WARM_UP_SECONDS = 12;
const SECONDS = 20;

/** The CPU time of all the browser's renderers, which run the page, its workers and its audio thread. */
async function rendererSeconds(session) {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === 'renderer' ? cpuTime : 0), 0);
}

const call = (page, name) => page.evaluate((step) => window.steps[step](), name);

/** The percentage of a core that the browser takes, once it has played the music and taken `step` for a while. */
async function shareOf(page, step) {
  const session = await page.context().browser().newBrowserCDPSession();
  await call(page, 'play');
  if (step) await call(page, step);
  await page.waitForTimeout(WARM_UP_SECONDS * 1000);
  const before = await rendererSeconds(session);
  await page.waitForTimeout(SECONDS * 1000);
  return (100 * ((await rendererSeconds(session)) - before)) / SECONDS;
}

/** The page's own CPU time for each frame of a spectrum. */
async function msPerFrame(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const frames = await call(page, 'spectrum');
  const { metrics } = await session.send('Performance.getMetrics');
  return (1000 * metrics.find(({ name }) => name === 'TaskDuration').value) / frames;
}

async function measurePath(open) {
  const shares = [];
  let page;
  for (const step of [undefined, 'emptyWorklet', 'listenWithPeer', 'listen']) {
    await page?.close();
    page = await open();
    shares.push(await shareOf(page, step));
  }
  const [playing, ...rest] = shares;
  const [empty, peer, own] = rest.map((share) => +(share - playing).toFixed(2));
  record('% of a core', { 'playing alone': playing });
  record('% of a core on top of that', { 'an empty worklet': empty, 'realtime-bpm-analyzer': peer, 'listen()': own });
  target('under 2% of a core', own < 2);
  record("ms from a beat to its event, by the browser's own account of its output", await call(page, 'errors'));
  record('a spectrum and four bands', { 'ms of CPU time a frame': await msPerFrame(page) });
  await page.close();
}

/** The whole path in Chromium: what listening adds to playing, when beats are raised, and what a spectrum costs. */
export function inBrowser() {
  return withBenchPage(join(import.meta.dirname, 'page'), (_run, open) => repeat(() => measurePath(open)));
}
