import { basename } from 'node:path';
import type { Plugin } from 'vite';

const QUERY = '?thread';

/**
 * Makes `import url from './entry.ts?thread'` give the URL of that entry's built file, for Node's `Worker`. The thread
 * then shares the package's chunks. Unbuilt, as in tests, there is no such file, and it gives undefined.
 */
export function threadScript(): Plugin {
  return {
    name: 'beatlock:thread-script',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith(QUERY)) return;
      if (this.environment.mode !== 'build') return 'export default undefined;';
      const entry = id.slice(0, -QUERY.length);
      const file = this.emitFile({ type: 'chunk', id: entry, fileName: `${basename(entry, '.ts')}-thread.js` });
      return `export default import.meta.ROLLUP_FILE_URL_${file};`;
    },
  };
}
