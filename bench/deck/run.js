// npm run bench:deck [-- PART...], where a part is attacks, tones, rates, cpu, core, memory or long.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, recordTicks, runParts, target, withBenchPage } from '../browser.js';
import { record } from '../runs.js';
import { compareAttacks, compareTones } from './quality.js';

/** Long enough for the engine's code to be optimised. */
const WARM_UP = 20_000;

async function renderers(page) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  return processInfo.filter(({ type }) => type === 'renderer');
}

/** Call it before the page has an audio worklet. It returns a function that reads that worklet's heap. */
async function watchWorklet(page) {
  const session = await page.context().newCDPSession(page);
  let sessionId;
  session.on('Target.attachedToTarget', (event) => {
    if (event.targetInfo.type.includes('worklet')) sessionId = event.sessionId;
  });
  await session.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: false, flatten: false });
  return async () => {
    if (!sessionId) throw new Error('The debugger did not attach to the worklet');
    const answer = new Promise((resolve) => session.once('Target.receivedMessageFromTarget', resolve));
    const message = JSON.stringify({ id: 1, method: 'Runtime.getHeapUsage' });
    await session.send('Target.sendMessageToTarget', { sessionId, message });
    return JSON.parse((await answer).message).result;
  };
}

await withBenchPage(import.meta.dirname, async (run, open) => {
  async function under(load, warmUp, look, prepare) {
    const page = await open();
    const prepared = await prepare?.(page);
    await page.evaluate((name) => window.run('load', name), load);
    await sleep(warmUp);
    const result = await look(page, prepared);
    await page.close();
    return result;
  }

  /** The share of one core that the page's process uses. */
  const cpu = (load) =>
    under(load, 3000, async (page) => {
      const seconds = async () => (await renderers(page)).reduce((sum, { cpuTime }) => sum + cpuTime, 0);
      const before = await seconds();
      await sleep(10_000);
      return ((await seconds()) - before) / 10;
    });

  console.log("Timing errors are against the browser's own account of its output, not a microphone.");
  await runParts({
    attacks: () => compareAttacks(run),
    tones: () => compareTones(run),
    async rates() {
      for (const rate of [0.5, 0.75, 1, 1.25, 1.5, 2]) {
        const result = await run('rate', rate, 20_000);
        recordTicks(`rate ${rate}`, result);
        target(`within 3 ms at rate ${rate}: ${describe(result)}`, result.p95 <= 3 && !result.missed && !result.stray);
      }
    },
    async cpu() {
      const loads = ['nothing', 'stock', 'deck', 'cheap', 'shifted', 'plain', 'paused', 'silent shifter'];
      const shares = {};
      for (const load of loads) shares[load] = await cpu(load);
      const each = Object.fromEntries(loads.slice(1).map((load) => [load, (shares[load] - shares.nothing) / 4]));
      for (const [load, share] of Object.entries(each)) {
        console.log(`${load.padEnd(16)}${(100 * share).toFixed(2)}% of a core each, above an idle context`);
        record(load, { '% of a core': 100 * share, 'against the stock node': share / each.stock });
      }
      target(
        `at most 0.65 times the stock node's CPU: ${(each.deck / each.stock).toFixed(2)}`,
        each.deck <= 0.65 * each.stock,
      );
      target('a paused deck at about zero, under 0.3% of a core', each.paused < 0.003);
    },
    async core() {
      // V8 compacts a new worklet's heap once, after 30 s, so the first minute and the second differ.
      const lost = (load) =>
        under(load, 2000, async (page) => {
          for (const { id } of await renderers(page)) execFileSync('taskset', ['-a', '-p', '-c', '0', String(id)]);
          const lag = () => page.evaluate(() => window.run('lag'));
          const lags = [await lag(), await sleep(60_000).then(lag), await sleep(60_000).then(lag)];
          const [first, second] = [lags[1] - lags[0], lags[2] - lags[1]];
          console.log(
            `${load.padEnd(16)}${first.toFixed(1)} ms lost in the first minute, ${second.toFixed(1)} in the second`,
          );
          record(load, { 'ms lost in the first minute': first, 'in the second': second });
          return Math.abs(first) + Math.abs(second);
        });
      await lost('stock');
      target('four stretching decks on one core with no dropout', (await lost('deck')) < 2);
    },
    async memory() {
      const read = (load) =>
        under(
          load,
          WARM_UP,
          async (_page, heap) => {
            const sizes = [];
            for (let second = 0; second < 11; second++) sizes.push((await Promise.all([heap(), sleep(1000)]))[0]);
            // A fall is a collection, which only allocation brings about.
            const steps = sizes.slice(1).map(({ usedSize }, i) => Math.abs(usedSize - sizes[i].usedSize));
            return { perSecond: steps.sort((a, b) => a - b)[steps.length >> 1], held: sizes[0].backingStorageSize };
          },
          watchWorklet,
        );
      const [bare, deck] = [await read('paused'), await read('deck')];
      record('bytes allocated a second', { playing: deck.perSecond, paused: bare.perSecond });
      target(
        `no allocation in steady play: ${deck.perSecond} bytes a second, and ${bare.perSecond} paused`,
        deck.perSecond <= bare.perSecond,
      );
      const copies = deck.held / 4 / (120 * 44_100 * 8);
      target(`one copy of the audio in each deck's worklet: ${copies.toFixed(2)}`, copies < 1.2);
    },
    async long() {
      const { calls, gap } = await run('pair', 300_000);
      record('five minutes of stretching', { 'slip, ms': calls.drift });
      recordTicks('between two synced decks', gap);
      target(
        `no slip in five minutes of stretching: ${calls.drift.toFixed(2)} ms; ${describe(calls)}`,
        Math.abs(calls.drift) < 1,
      );
      target(
        `two synced decks within 2 ms in the fifth minute: ${describe(gap)}`,
        gap.p95 <= 2 && !gap.missed && !gap.stray,
      );
    },
  });
});
