// npm run bench:load
import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import { target, withBenchPage } from '../browser.js';
import { record, repeat } from '../runs.js';

const MBITS = 10;
const ROUND_TRIP = 40;
/** The smaller the file, the sooner Howler has it, so this common low rate is the harder case. */
const KBITS = 128;

const noise = 'anoisesrc=d=240:c=pink:a=0.5:r=44100';
const inputs = [1, 2].flatMap((seed) => ['-f', 'lavfi', '-i', `${noise}:seed=${seed}`]);
const song = execFileSync(
  'ffmpeg',
  ['-loglevel', 'error', ...inputs, '-filter_complex', 'amerge', '-b:a', `${KBITS}k`, '-f', 'mp3', '-'],
  { maxBuffer: 1e8 },
);
const server = createServer((_request, response) => {
  response.writeHead(200, { 'Content-Length': song.length, 'Access-Control-Allow-Origin': '*' }).end(song);
});
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const url = `http://127.0.0.1:${server.address().port}/song.mp3`;

await withBenchPage(import.meta.dirname, async (_run, open) => {
  /** Loads the song in a fresh tab, in which all that is fetched from then on goes over the slow link. */
  async function load(player) {
    const page = await open();
    const session = await page.context().newCDPSession(page);
    const throughput = (MBITS * 1e6) / 8;
    await session.send('Network.enable');
    await session.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: ROUND_TRIP,
      downloadThroughput: throughput,
      uploadThroughput: throughput,
    });
    const result = await page.evaluate((args) => window.run(...args), [player, url]);
    await page.close();
    return result;
  }

  console.log(`A four-minute MP3 of ${(song.length / 1e6).toFixed(1)} MB, ${MBITS} Mbit/s, ${ROUND_TRIP} ms a request`);
  await repeat(async () => {
    const [theirs, ours] = [await load('howler'), await load('beatlock')];
    const share = ours.heard / theirs.loaded;
    record('Howler', { 'loaded, ms': theirs.loaded });
    record('beatlock', {
      'heard, ms': ours.heard,
      'whole, ms': ours.loaded,
      waits: ours.waits,
      "share of Howler's time": share,
    });
    target("heard in at most a fifth of Howler's time, and with no wait after that", share <= 0.2 && !ours.waits);
  });
}).finally(() => server.close());
