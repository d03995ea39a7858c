// The WebKit part of bench:sync. WebKitGTK gives no usable account of its output, so the sound server is recorded.
import { engines } from '../../tools/engines.js';
import { openSite } from '../../tools/site.js';
import { describe, recordTicks, target } from '../browser.js';
import { record, repeat } from '../runs.js';
import { recordClicks } from './sound-server.js';

const LENGTH = 30_000;
const site = await openSite(import.meta.dirname);

async function show(player, scenario) {
  const tab = await engines.webkit();
  try {
    await tab.goto(site.url);
    await tab.evaluate((given) => window.prepare(...given), [player, scenario, LENGTH]);
    const stop = recordClicks();
    await tab.click(20, 20);
    await tab.evaluate(() => window.played);
    const result = await tab.evaluate((clicks) => window.against(clicks), stop());
    console.log(
      `${tab.version} ${scenario} ${player}: ${result.lead.toFixed(1)} ms early; about that, ${describe(result)}`,
    );
    record(`${scenario}, ${player}`, { 'early by, ms': result.lead });
    recordTicks(`${scenario}, ${player}`, result);
    return result;
  } finally {
    await tab.close();
  }
}

async function compareWithTone() {
  for (const scenario of ['steady', 'transport']) {
    const [ours, tone] = [await show('beatlock', scenario), await show('tone', scenario)];
    target(
      `none missed or stray; ${(tone.p95 / ours.p95).toFixed(1)} times steadier than Tone`,
      !ours.missed && !ours.stray,
    );
  }
  await show('stream', 'steady');
}

try {
  await repeat(compareWithTone);
} finally {
  await site.close();
}
