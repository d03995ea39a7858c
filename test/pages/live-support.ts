import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { groove } from '../node/live/music.js';
import { usePages } from '../support/pages.js';
import { wavOf } from '../support/signals.js';

/** Four bars at 128 BPM, which loop cleanly. */
export const SONG = Buffer.from(wavOf(groove({ tempo: 128, seconds: 7.5, sampleRate: 48_000 }), 48_000));

/** `usePages` with a microphone that plays `SONG`. Permission is denied unless a page is opened with it. */
export function usePagesWithMicrophone(startSite, initScript = undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-microphone-'));
  const file = join(folder, 'song.wav');
  writeFileSync(file, SONG);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const args = [
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${file}`,
    '--deny-permission-prompts',
  ];
  return usePages(startSite, { autoplay: false, args, initScript });
}
