import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openSite } from '../../tools/site.js';
import { ffmpeg, writeClicks } from '../support/media.js';
import { usePages } from '../support/pages.js';

/** Requests that the library makes for `?held` wait until the test lets them go. An element's own are answered. */
export const held = [];

function routes(folder, request, response, next) {
  const { pathname, searchParams: query } = new URL(request.url, 'http://127.0.0.1');
  const isOurs = request.headers['sec-fetch-dest'] === 'empty';
  const bytes = () => readFileSync(join(folder, pathname));
  if (query.has('policy')) response.setHeader('Content-Security-Policy', query.get('policy'));
  if (query.has('lost')) response.setHeader('Cache-Control', 'no-store');
  if (query.has('cors')) response.setHeader('Access-Control-Allow-Origin', '*');
  if (query.has('private') && request.headers['x-token'] !== 'yes') return response.writeHead(401).end();
  if (query.has('no-ranges')) return response.end(bytes());
  if (query.has('radio')) return response.writeHead(200, { 'Content-Type': 'audio/mpeg' }).write(bytes());
  if (query.has('held') && isOurs) return held.push(next);
  if (query.has('lost') && isOurs) {
    if (!request.headers.range.startsWith('bytes=0-')) return response.destroy();
    const { length } = bytes();
    response.writeHead(206, { 'Content-Range': `bytes 0-${length - 1}/${length}`, 'Content-Length': length });
    return response.write(bytes().subarray(0, 100_000), () => setTimeout(() => response.destroy(), 200));
  }
  next();
}

export const near = (tempo) => expect.closeTo(tempo, 1);

/** `usePages` for the page with a video, beside slow.mp3 and radio.mp3. `unlocked` opens it with sound allowed. */
export function useVideoPage() {
  async function startSite() {
    const site = await openSite(join(import.meta.dirname, 'video-page'), (...args) => routes(site.folder, ...args));
    writeClicks(site.folder, 'slow.mp3', { tempo: 100 });
    writeClicks(site.folder, 'minute.wav', { seconds: 60 });
    // A broadcast has no header that gives its length.
    ffmpeg(site.folder, '-i minute.wav -write_xing 0 radio.mp3');
    return site;
  }
  const rig = usePages(startSite, { autoplay: false });
  async function unlocked(path) {
    const page = await rig.visit(path);
    await page.mouse.click(1, 1);
    return page;
  }

  return { rig, unlocked };
}
