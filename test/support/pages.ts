import { chromium } from 'playwright';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';

/**
 * Starts a site and a browser for the tests of this file. `open` gives a fresh page, and fails the test if the page
 * throws. What the page logs as a warning or an error is in `page.logged`.
 */
export function usePages(startSite, { autoplay = true, args = [] } = {}) {
  const rig = {
    async open(path = '/', options = {}) {
      const page = await rig.browser.newPage(options);
      const thrown = [];
      page.logged = [];
      page.on('pageerror', (error) => thrown.push(error));
      page.on(
        'console',
        (message) => ['warning', 'error'].includes(message.type()) && page.logged.push(message.text()),
      );
      onTestFinished(async () => {
        await page.close();
        expect(thrown).toEqual([]);
      });
      await page.goto(new URL(path, rig.site.url).href);
      return page;
    },
  };
  beforeAll(async () => {
    const options = launchOptions({ autoplay });
    rig.site = await startSite();
    rig.browser = await chromium.launch({ ...options, args: [...options.args, ...args] });
  });
  afterAll(async () => {
    await rig.browser?.close();
    await rig.site?.close();
  });
  return rig;
}

/** Evaluates in a page without counting as a gesture, which Playwright's own calls do. */
export async function withoutGesture(page) {
  const session = await page.context().newCDPSession(page);
  return async (expression) => {
    const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  };
}

/** Runs in the page: `window.speakers` gets all that the page's sound card does. */
export function overhear() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (to, ...rest) {
    if (to instanceof AudioDestinationNode && to.context instanceof AudioContext) {
      if (window.speakers?.context !== to.context)
        window.speakers = new AnalyserNode(to.context, { smoothingTimeConstant: 0 });
      connect.call(this, window.speakers);
    }
    return connect.call(this, to, ...rest);
  };
}
