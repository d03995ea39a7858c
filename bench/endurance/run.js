// npm run bench:endurance [-- MINUTES]: one bar, looped for an hour. Each run has a tab, and they all play at once.
import { setTimeout as sleep } from 'node:timers/promises';
import { target, withBenchPage } from '../browser.js';
import { record, repeatAtOnce } from '../runs.js';

const minutes = Number(process.argv[2] ?? 60);
if (!(minutes >= 6)) throw new Error(`MINUTES must be a number of 6 or more; got ${process.argv[2]}`);

async function watchLoop(page) {
  const session = await page.context().newCDPSession(page);
  const start = Date.now();
  const looks = [];
  for (let look = 1; look <= 6; look++) {
    await sleep(Math.max(0, start + look * minutes * 10_000 - 32_000 - Date.now()));
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    const { bias, ticks } = await page.evaluate(() => window.run());
    looks.push({ bias, usedSize });
    console.log(
      `minute ${(look * minutes) / 6}: ${ticks} ticks, median error ${bias.toFixed(2)} ms, heap ${Math.round(usedSize / 1000)} kB`,
    );
  }
  const drift = looks[5].bias - looks[0].bias;
  // From the second look, since the first sets up the means of measuring.
  const growth = (looks[5].usedSize - looks[1].usedSize) / 1000;
  await page.close();
  record(`${minutes} minutes`, { 'drift, ms': drift, 'growth of the heap, kB': growth });
  target(`no drift: ${drift.toFixed(2)} ms`, Math.abs(drift) < 1);
  target(`flat memory: ${Math.round(growth)} kB more`, growth < 200);
}

await withBenchPage(import.meta.dirname, (_run, open) => repeatAtOnce(async () => watchLoop(await open())));
