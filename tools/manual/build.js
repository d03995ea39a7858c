// Builds the manual, its reference, its live examples and the demo into site/, and fails if a link is dead.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as buildWithVite } from 'vite';
import { build as buildWithVitePress } from 'vitepress';
import { deadLinksIn } from './dead-links.js';
import { writePages } from './pages.js';
import { BASE, EXAMPLES, inCheckout, PAGES, SITE } from './places.js';
import { writeReference } from './reference.js';
import { songAsMp3 } from './song.js';

/** Builds every HTML page in `root` against the library's sources. */
function buildPages(root, outDir) {
  const input = readdirSync(root).flatMap((name) => (name.endsWith('.html') ? join(root, name) : []));
  return buildWithVite({
    configFile: inCheckout('vite.config.ts'),
    mode: 'site',
    root,
    base: './',
    logLevel: 'error',
    build: { outDir, emptyOutDir: true, reportCompressedSize: false, rolldownOptions: { input } },
  });
}

for (const folder of [PAGES, EXAMPLES]) rmSync(folder, { recursive: true, force: true });
writePages(await writeReference());

// VitePress empties the site's folder, so it goes first.
await buildWithVitePress(inCheckout('docs'));
process.env.VITE_MANUAL_URL = '../index.html';
await buildPages(inCheckout('demo'), join(SITE, 'demo'));
await buildPages(EXAMPLES, join(SITE, 'examples'));
writeFileSync(join(SITE, 'examples/song.mp3'), await songAsMp3());

const dead = deadLinksIn(SITE, BASE);
if (dead.length) {
  console.error(`These links are dead:\n${dead.join('\n')}`);
  process.exit(1);
}
console.log('The site is in site/. To read it, run `npm run preview:site`.');
