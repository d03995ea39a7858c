import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const ID = 'virtual:detector-hash';
const FOLDERS = ['analysis', 'node', 'time'];

/**
 * Makes `virtual:detector-hash` give a hash of the sources that an analysis depends on, for the keys of cached ones.
 * The package's version would not do, since installs from git share one.
 */
export function detectorHash(): Plugin {
  return {
    name: 'beatlock:detector-hash',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    load(id) {
      if (id !== `\0${ID}`) return;
      const hash = createHash('sha256');
      for (const folder of FOLDERS.map((name) => join(import.meta.dirname, '../src', name))) {
        const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
        for (const name of names.sort()) hash.update(readFileSync(join(folder, name)));
      }
      return `export default '${hash.digest('hex').slice(0, 16)}';`;
    },
  };
}
