// node bench/analysis/tasks.js FILE
// Prints the CPU time of the page's longest task during a first analysis, and of all Chromium's processes for each
// tracker. Unlike the times of run.js, these do not count waiting for a core on a busy machine.
import { record, repeat } from '../runs.js';
import { withTrackers } from './corpus.js';

const [file] = process.argv.slice(2);
if (!file) throw new Error('Name an audio file');
const POLICIES = { worker: {}, 'no worker': { workers: false }, 'no worker, no WASM': { workers: false, wasm: false } };

/** The CPU time of the longest task on the page's thread while `work` runs. */
async function longestTask(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline'] });
  // Starting the trace collects garbage, which is no part of the work.
  await page.waitForTimeout(300);
  await page.evaluate(() => console.timeStamp());
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const start = traceEvents.find(({ name }) => name === 'TimeStamp');
  const tasks = traceEvents.filter(({ name, tid, ts }) => name === 'RunTask' && tid === start.tid && ts > start.ts);
  return Math.round(Math.max(...tasks.map(({ tdur = 0 }) => tdur)) / 100) / 10;
}

/** The mean CPU time that five runs of `work` take in all processes. `prepare` comes before each, and is not counted. */
async function cpuTime(page, work, prepare) {
  const session = await page.context().browser().newBrowserCDPSession();
  const used = async () =>
    (await session.send('SystemInfo.getProcessInfo')).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  let seconds = 0;
  for (let i = 0; i < 5; i++) {
    await prepare?.();
    const before = await used();
    await work();
    seconds += (await used()) - before;
  }
  return Math.round((1000 * seconds) / 5);
}

/** Waits until the page has only `kept` workers. */
async function workersEnded(page, kept) {
  while (page.workers().length > kept) await page.waitForTimeout(100);
}

async function measurePolicy(page, name) {
  await page.evaluate(() => globalThis.load('/audio/0'));
  // web-audio-beat-detector may start one on import, and never ends it.
  const kept = page.workers().length;
  const run = (tracker) => () => page.evaluate((given) => globalThis.track(given).then(() => {}), tracker);
  record(name, {
    'longest task, ms': await longestTask(page, run('beatlock')),
    'CPU ms': await cpuTime(page, run('beatlock')),
  });
  if (name !== 'worker') return;
  record('new worker each time', { 'CPU ms': await cpuTime(page, run('beatlock'), () => workersEnded(page, kept)) });
  record('web-audio-beat-detector', { 'CPU ms': await cpuTime(page, run('web-audio-beat-detector')) });
}

await repeat(async () => {
  for (const [name, policy] of Object.entries(POLICIES))
    await withTrackers([file], policy, (page) => measurePolicy(page, name));
});
