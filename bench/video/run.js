// npm run bench:video -- [memory] [chromium] [firefox]. Linux only, with ffmpeg.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { FORMATS, ffmpeg, offBeat, writeClicks, writeFormats } from '../../test/support/media.js';
import { launchOptions } from '../../tools/chromium.js';
import { engines } from '../../tools/engines.js';
import { openSite } from '../../tools/site.js';
import { runParts, target } from '../browser.js';
import { record } from '../runs.js';

const site = await openSite(import.meta.dirname);

/** The MB that a process has written to, and shares with no file. */
function megabytesOf(id) {
  try {
    const status = readFileSync(`/proc/${id}/status`, 'utf8');
    return [...status.matchAll(/Rss(?:Anon|Shmem):\s+(\d+)/g)].reduce((sum, [, kb]) => sum + kb / 1024, 0);
  } catch {
    return 0;
  }
}

async function measureHour(name, asBlob) {
  // Playwright always records the network, as DevTools does, and Chromium then keeps 200 MB of responses for it.
  const { executablePath, args } = launchOptions();
  const browser = await puppeteer.launch({
    executablePath,
    args: [...args, '--no-sandbox'],
    networkEnabled: false,
    protocolTimeout: 0,
  });
  const session = await browser.target().createCDPSession();
  const page = await browser.newPage();
  await page.goto(site.url);
  await page.evaluate(() => document.body.append(Object.assign(document.createElement('input'), { type: 'file' })));
  await (await page.$('input')).uploadFile(join(site.folder, name));
  const used = async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, { id }) => sum + megabytesOf(id), 0);
  };
  const before = await used();
  let peak = before;
  const timer = setInterval(async () => {
    const now = await used().catch(() => 0);
    peak = Math.max(peak, now);
  }, 100);
  const result = await page.evaluate((job) => window.analyse(job), { url: name, asBlob });
  clearInterval(timer);
  await browser.close();
  return { ...result, megabytes: peak - before };
}

function writeHour(folder) {
  writeClicks(folder, 'minute.wav', { seconds: 60, tempo: 120 });
  const noise = '-f lavfi -i anoisesrc=amplitude=0.02:sample_rate=48000 -i minute.wav -filter_complex [1][0]amix';
  const picture = '-f lavfi -i testsrc2=size=320x180:rate=30 -c:v libx264 -preset ultrafast -b:v 600k';
  ffmpeg(folder, `${noise} ${picture} -ac 2 -t 60 minute.mp4`);
  ffmpeg(folder, '-stream_loop 59 -i minute.mp4 -c copy hour.mp4');
  const size = statSync(join(folder, 'hour.mp4')).size / 2 ** 20;
  console.log(`An hour of H.264 and stereo AAC, ${size.toFixed(0)} MB`);
}

/** How much all of Chromium's processes grow while an hour of video is analysed. */
async function memory() {
  if (!existsSync(join(site.folder, 'hour.mp4'))) writeHour(site.folder);
  for (const asBlob of [false, true]) {
    const { tempo, beats, seconds, longestWait, megabytes } = await measureHour('hour.mp4', asBlob);
    console.log(
      `  ${asBlob ? 'as a File' : 'over HTTP'}: ${beats} beats at ${tempo.toFixed(1)} BPM in ${seconds.toFixed(0)} s, ` +
        `${megabytes.toFixed(0)} MB more at the peak, longest wait of a timer ${longestWait.toFixed(0)} ms`,
    );
    record(asBlob ? 'as a File' : 'over HTTP', { 'peak MB': megabytes, seconds, 'longest wait, ms': longestWait });
    target('under 200 MB', megabytes < 200);
  }
}

/** Whether the beats are where an element plays the clicks. The route's own delay is the same for all, so WAV is 0. */
async function agreement(engine) {
  if (!existsSync(join(site.folder, 'plain.wav'))) writeFormats(site.folder);
  const tab = await engines[engine]();
  const rows = {};
  try {
    await tab.goto(site.url);
    for (const [name, { shift }] of Object.entries(FORMATS)) {
      await tab.click(5, 5);
      const { beat, lag } = await tab.evaluate((url) => window.clicksAndBeats(url), name);
      rows[name] = { encoded: offBeat(beat, shift), lag };
    }
  } finally {
    await tab.close();
  }
  console.log(`${tab.version}: ms from the beats to the clicks`);
  for (const [name, { encoded, lag }] of Object.entries(rows)) {
    const played = lag - rows['plain.wav'].lag;
    console.log(`  ${name.padEnd(14)} as encoded ${(-encoded).toFixed(1)}, as played ${played.toFixed(1)}`);
    record(engine, { [`${name} as played, ms`]: played });
  }
}

try {
  await runParts({ memory, chromium: agreement, firefox: agreement });
} finally {
  await site.close();
}
