import { join } from 'node:path';
import { target, withBenchPage } from '../browser.js';

const SECONDS = 20;

/** The CPU time of all the browser's renderers, which run the page, its workers and its audio thread. */
async function rendererSeconds(session) {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === 'renderer' ? cpuTime : 0), 0);
}

/** The whole path in Chromium: what listening adds to playing, when beats are raised, and what a spectrum costs. */
export function inBrowser() {
  return withBenchPage(join(import.meta.dirname, 'page'), async (_run, open) => {
    const page = await open();
    const session = await page.context().browser().newBrowserCDPSession();
    const call = (name) => page.evaluate((step) => window.steps[step](), name);
    const shareOf = async (step) => {
      await call(step);
      // Past the compiler's warm-up.
      await page.waitForTimeout(8000);
      const before = await rendererSeconds(session);
      await page.waitForTimeout(SECONDS * 1000);
      return (100 * ((await rendererSeconds(session)) - before)) / SECONDS;
    };
    const playing = await shareOf('play');
    const peer = (await shareOf('listenWithPeer')) - playing;
    const own = (await shareOf('listen')) - playing;
    console.log(`% of a core on top of playing: listen() ${own.toFixed(2)}, realtime-bpm-analyzer ${peer.toFixed(2)}`);
    target('under 2% of a core', own < 2);
    console.log(
      "ms from a beat of the music to its event, by the browser's own account of its output:",
      await call('errors'),
    );
    console.log('ms for an update of a spectrum and four bands:', await call('spectrum'));
  });
}
