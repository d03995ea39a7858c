import { cpus, loadavg } from 'node:os';
import { chromium } from 'playwright';
import { launchOptions } from '../tools/chromium.js';
import { openSite } from '../tools/site.js';
import { record, repeat } from './runs.js';

/**
 * Builds the page in `folder` and lends `use` a function that calls `window.run(...args)` in a fresh tab.
 * @param {string} folder
 * @param {(run: (...args: unknown[]) => Promise<object>, open: () => Promise<import('playwright').Page>) => Promise<void>} use
 */
export async function withBenchPage(folder, use) {
  const site = await openSite(folder);
  const browser = await chromium.launch(launchOptions());
  const open = async () => {
    const page = await browser.newPage();
    page.on('pageerror', (error) => console.error(error));
    await page.goto(site.url);
    return page;
  };
  const run = async (...args) => {
    const page = await open();
    try {
      return await page.evaluate((given) => window.run(...given), args);
    } finally {
      await page.close();
    }
  };
  try {
    console.log(
      `Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`,
    );
    await use(run, open);
  } finally {
    await browser.close();
    await site.close();
  }
}

/** Prints whether a target is met, and makes the process fail if it is not. */
export function target(name, met) {
  console.log(`  ${met ? 'met   ' : 'MISSED'} ${name}`);
  if (!met) process.exitCode = 1;
}

/** One line for the result of `measure`. */
export function describe({ ticks, missed, stray, median, p95 }) {
  return `${ticks} ticks, ${missed} missed, ${stray} stray, median ${median?.toFixed(2)} ms, p95 ${p95?.toFixed(2)} ms`;
}

/** Records the result of `measure`. */
export function recordTicks(subject, { ticks, missed, stray, median, p95 }) {
  record(subject, { ticks, missed, stray, 'median, ms': median, 'p95, ms': p95 });
}

/** Repeats the parts that are named on the command line, or else all of them. Each is given its name. */
export async function runParts(parts) {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !Object.hasOwn(parts, name));
  if (unknown) throw new Error(`There is no part '${unknown}'; choose among ${Object.keys(parts).join(', ')}`);
  for (const name of asked.length ? asked : Object.keys(parts)) await repeat(() => parts[name](name));
}
