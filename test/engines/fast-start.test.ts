import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { engines } from '../../tools/engines.js';
import { openSite } from '../../tools/site.js';
import { ART_BYTES, everyForm } from '../support/encoded.js';

const SECONDS = 7;
const files = everyForm(SECONDS);
const longer = everyForm(30);
/** The downloads that are being held, by their path. */
const held = new Map();

/** `/held/` sends the first part of a file, `/more/` its next part, and `/cut/` drops its connection. */
function routes(request, response, next) {
  const [, action, path, name] = /^\/(held|more|cut|whole)\/(([^?]+).*)/.exec(request.url) ?? [];
  const file = (path?.includes('longer') ? longer : files)[name];
  if (!file) return next();
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('Content-Type', 'application/octet-stream');
  if (action === 'whole') return response.end(file);
  if (action === 'held') {
    const art = name === 'art.mp3' ? ART_BYTES : 0;
    const ends = [0, ...[0.37, 0.72].map((share) => art + Math.round((file.length - art) * share)), file.length];
    if (!path.includes('unsized')) response.setHeader('Content-Length', file.length);
    held.set(path, { response, parts: ends.slice(1).map((end, i) => file.subarray(ends[i], end)) });
  } else response.end();
  const download = held.get(path);
  if (action === 'cut') return download.response.destroy();
  download.response.write(download.parts.shift());
  if (!download.parts.length) download.response.end();
}

let site = null;
beforeAll(async () => {
  site = await openSite(join(import.meta.dirname, 'fast-start'), routes);
});
afterAll(() => site.close());

describe.each(Object.keys(engines))('a fast start in %s', (engine) => {
  let tab = null;

  async function open() {
    await tab?.close();
    tab = await engines[engine]();
    await tab.goto(site.url);
    await tab.click(20, 20);
    return Promise.race([tab.evaluate(() => window.warmUp()), sleep(30_000, false, { ref: false })]);
  }

  beforeAll(async () => {
    // On a busy machine Firefox can deadlock over its first reading of the latency: see src/clock/latency.ts.
    if (!(await open()) && !(await open())) throw new Error(`${engine} twice made no sound, or hung`);
  });
  afterAll(() => tab?.close());

  test.each([...Object.keys(files), 'bare-vbr.mp3?unsized'])(
    '%s starts early, waits, and sounds as its whole decode does',
    async (path) => {
      const result = await tab.evaluate((given) => window.playThrough(given), path);
      const { early, events, positions, isExact, worst, broken } = result;
      expect(early.buffer).toBeNull();
      if (!path.includes('unsized')) expect(Math.abs(early.duration / 1000 - SECONDS)).toBeLessThan(1.5);
      // A busy machine may add a wait.
      expect(events.join()).toMatch(/^play(,waiting){1,2},end$/);
      expect(broken).toBeLessThanOrEqual(events.length - 2);
      expect(positions.slice(0, 5 * SECONDS)).toEqual(Array.from({ length: 5 * SECONDS }, (_, i) => 200 * i));
      expect(isExact).toBe(true);
      expect(worst).toBeLessThan(1e-6);
    },
  );

  test.each(Object.keys(longer))('the openings of %s are its whole decode at 48 kHz, bit for bit', async (name) => {
    expect(await tab.evaluate((path) => window.openingErrors(path), `${name}?longer`)).toEqual([0, 0]);
  });

  test('a connection that is lost in mid-song says so', async () => {
    expect(await tab.evaluate(() => window.loseConnection('cbr.mp3?lost'))).toEqual([
      expect.stringMatching(/^Could not load .*cbr\.mp3.*the connection was lost/),
      'failed',
    ]);
  });
});
