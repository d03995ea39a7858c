import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { launchOptions } from '../../tools/chromium.js';
import { groove } from '../node/live/music.js';
import { wavOf } from '../support/signals.js';

/** Four bars at 128 BPM, which loop cleanly. */
export const SONG = Buffer.from(wavOf(groove({ tempo: 128, seconds: 7.5, sampleRate: 48_000 }), 48_000));

/** Chromium with a microphone that plays `SONG`. Permission is denied unless a page's context grants it. */
export async function launchWithMicrophone() {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-microphone-'));
  const file = join(folder, 'song.wav');
  writeFileSync(file, SONG);
  const options = launchOptions({ autoplay: false });
  const fake = [
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${file}`,
    '--deny-permission-prompts',
  ];
  const browser = await chromium.launch({ ...options, args: [...options.args, ...fake] });
  browser.on('disconnected', () => rmSync(folder, { recursive: true, force: true }));
  return browser;
}
