import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clickWav } from './signals.js';

/** The tempo of the song that `writeSong` makes. */
export const TEMPO = 126.5;

/** Writes half a minute of clicks to a folder, as song.wav and song.mp3. */
export function writeSong(folder) {
  const wav = join(folder, 'song.wav');
  writeFileSync(wav, Buffer.from(clickWav({ ms: 30_000, every: 60_000 / TEMPO, first: 100 })));
  execFileSync('ffmpeg', ['-loglevel', 'error', '-y', '-i', wav, join(folder, 'song.mp3')]);
}

/**
 * An empty HTML file with the README's example in it, as printed. `head` may add an import map. What is added after the
 * example only watches: `window.seen` gets each beat with the page's colour, and `window.sync` is the sync.
 */
export function readmePage(head = '') {
  const [, example] = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(import.meta.dirname, '../../README.md'), 'utf8'));
  const watch = `
    Object.assign(window, { sync, seen: [] });
    sync.on('beat', ({ beat, beatInBar, audioTime }) => {
      seen.push({ beat, beatInBar, colour: document.body.style.background, lag: sync.context.currentTime - audioTime });
    });`;
  return `<!doctype html>${head}<script type="module">${example}${watch}</script>`;
}
