import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { afterAll, beforeAll, expect, inject, onTestFailed, onTestFinished } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';
import { serveFolder } from '../../tools/site.js';

/** Serves the demo that test/pages/build-demo.ts has built. Other files of tests are reading the same folder. */
export const serveDemo = () => serveFolder(inject('demoFolder'));

/** How long (ms) Playwright waits for a page. Only a test that fails waits it out, so it allows for a very slow machine. */
const PATIENCE = 90_000;

/**
 * Starts a site and a browser for the tests of this file. `open` and `visit` give a page, and fail the test if the page
 * throws. What the page logs as a warning or an error is in `page.logged`. `initScript` runs first in every page.
 */
export function usePages(startSite, { autoplay = true, args = [], initScript = undefined } = {}) {
  let sharedTab = null;

  async function newTab(options) {
    const page = await rig.browser.newPage(options);
    page.setDefaultTimeout(PATIENCE);
    Object.assign(page, { logged: [], thrown: [] });
    page.on('pageerror', (error) => page.thrown.push(error));
    page.on('console', (message) => ['warning', 'error'].includes(message.type()) && page.logged.push(message.text()));
    if (initScript) await page.addInitScript(initScript);
    return page;
  }

  async function closeSharedTab() {
    const closing = sharedTab?.page.close();
    sharedTab = null;
    await closing;
  }

  const rig = {
    /** Opens a page in a fresh profile, with these options of Playwright's. */
    async open(path = '/', options = {}) {
      await closeSharedTab();
      const page = await newTab(options);
      onTestFinished(async () => {
        await page.close();
        expect(page.thrown).toEqual([]);
      });
      await page.goto(new URL(path, rig.site.url).href);
      return page;
    },

    /**
     * Loads a page into the tab of the last visit, which takes a quarter of the CPU that `open` does. The document is new
     * and the cache is empty, but storage, listeners of Playwright's and the effect of a gesture may be left over.
     */
    async visit(path = '/') {
      if (!sharedTab) {
        const page = await newTab({});
        sharedTab = { page, session: await page.context().newCDPSession(page) };
      }
      const { page, session } = sharedTab;
      onTestFailed(closeSharedTab);
      onTestFinished(() => expect(page.thrown.splice(0)).toEqual([]));
      await session.send('Network.clearBrowserCache');
      page.once('framenavigated', () => page.logged.splice(0));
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

/**
 * Runs in the page: holds `requestAnimationFrame` to about ten frames a second. With no graphics card, a demo that draws
 * 60 takes most of a core.
 */
export function fewerFrames() {
  const onFrame = requestAnimationFrame.bind(window);
  const waiting = new Map();
  let [lastId, isArmed] = [0, false];
  function draw(time) {
    isArmed = false;
    for (const [id, callback] of [...waiting]) {
      try {
        if (waiting.delete(id)) callback(time);
      } catch (error) {
        reportError(error);
      }
    }
  }
  window.requestAnimationFrame = (callback) => {
    if (!isArmed) setTimeout(() => onFrame(draw), 85);
    isArmed = true;
    waiting.set(++lastId, callback);
    return lastId;
  };
  window.cancelAnimationFrame = (id) => void waiting.delete(id);
}

/** Writes files, given by name, for `setInputFiles`. Playwright takes seconds to send a long song as a buffer. */
export function onDisk(files) {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-chosen-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return Object.entries(files).map(([name, contents]) => {
    writeFileSync(join(folder, name), Buffer.from(contents));
    return join(folder, name);
  });
}
