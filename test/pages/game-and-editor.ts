import { serveDemo, usePages } from '../support/pages.js';
import { clickWav } from '../support/signals.js';

export const useDemo = (initScript) => usePages(serveDemo, { initScript });

/** A name that must stay text. */
export const SONG_NAME = '<img src=x onerror=alert(1)>.wav';

/** Chooses eight seconds of clicks at 150 BPM. */
export function chooseSong(page) {
  const buffer = Buffer.from(clickWav({ ms: 8000, every: 400, first: 200 }));
  return page.setInputFiles('#picker input', { name: SONG_NAME, mimeType: 'audio/wav', buffer });
}
