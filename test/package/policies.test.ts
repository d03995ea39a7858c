import { describe, expect, inject, test } from 'vitest';
import { serveFolder } from '../../tools/site.js';
import { usePages } from '../support/pages.js';

const STRICT = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'";
const FOUND = { tempo: 126.5, beats: [0, 1, 2, 3] };
let policy = '';

const rig = usePages(
  () =>
    serveFolder(inject('installs').projects.tarball, (_request, response, next) => {
      response.setHeader('Content-Security-Policy', policy);
      next();
    }),
  // A name for this same server that does not count as secure.
  { args: ['--host-resolver-rules=MAP plain.test 127.0.0.1', '--no-proxy-server'] },
);

async function open(given, path = '/plain.html') {
  policy = given;
  const page = await rig.open(path);
  return { page, run: (name) => page.evaluate((which) => window.run(which).catch((error) => error.message), name) };
}

describe('under a strict content policy', () => {
  test('everything works with the hosted assets', async () => {
    const { page, run } = await open(STRICT, '/plain.html?assets');
    for (const job of ['known', 'auto', 'stream', 'deck']) expect(await run(job)).toEqual(FOUND);
    expect(await run('live')).toBe(true);
    expect(page.logged.filter((line) => !line.includes('404'))).toEqual([]);
  });

  test('without them, beats and analysis fall back, and the deck and live input say what to change', async () => {
    const { page, run } = await open(STRICT);
    for (const job of ['known', 'auto', 'stream']) expect(await run(job)).toEqual(FOUND);
    expect(page.logged.join()).toContain('configure({ assets })');
    for (const job of ['deck', 'live']) expect(await run(job)).toMatch(/did not load.*configure\(\{ assets \}\)/);
  });

  test('without WebAssembly, analysis falls back and the deck says what to change', async () => {
    const { run } = await open("script-src 'self'; worker-src 'self'", '/plain.html?assets');
    expect(await run('auto')).toEqual(FOUND);
    expect(await run('deck')).toContain("allow script-src 'wasm-unsafe-eval'");
  });
});

test('on plain http, beats and analysis work, and the deck and live input ask for https', async () => {
  const { page, run } = await open('', `${rig.site.url.replace('127.0.0.1', 'plain.test')}/plain.html`);
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  for (const job of ['known', 'auto', 'stream']) expect(await run(job)).toEqual(FOUND);
  for (const job of ['deck', 'live']) expect(await run(job)).toContain('https');
});
