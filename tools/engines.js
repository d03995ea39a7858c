import { execSync } from 'node:child_process';
import { chromium } from 'playwright';
import puppeteer from 'puppeteer-core';
import { launchOptions } from './chromium.js';
import { launchWebKit } from './webkit.js';

function tabOf(page, version, close) {
  return {
    version,
    goto: (url) => page.goto(url),
    evaluate: (run, argument) => page.evaluate(run, argument),
    click: (x, y) => page.mouse.click(x, y),
    screenshot: () => page.screenshot(),
    close,
  };
}

/**
 * Each starts a browser with one tab, in which sound waits for a gesture as it does for visitors. A tab is
 * `{ version, goto(url), evaluate(run, argument), click(x, y), screenshot(), close() }`.
 * Firefox and WebKit need tools/with-sound.sh around them.
 */
export const engines = {
  async chromium() {
    const browser = await chromium.launch(launchOptions({ autoplay: false }));
    return tabOf(await browser.newPage(), `Chromium ${browser.version()}`, () => browser.close());
  },
  async firefox() {
    const onPath = () => execSync('command -v firefox-esr || command -v firefox', { encoding: 'utf8' }).trim();
    const browser = await puppeteer.launch({
      browser: 'firefox',
      timeout: 120_000,
      executablePath: process.env.FIREFOX_PATH ?? onPath(),
      extraPrefsFirefox: { 'media.autoplay.default': 1 },
    });
    // A tab that has hung would not answer a request to close.
    return tabOf(await browser.newPage(), await browser.version(), async () => void browser.process().kill('SIGKILL'));
  },
  webkit: launchWebKit,
};
