import { basename } from 'node:path';
import { build, type Plugin, type Rolldown } from 'vite';

const QUERY = '?source';

/**
 * Makes `import source from './entry.ts?source'` give a worker or worklet, bundled, as one string.
 * A string needs nothing of the user's bundler. With `emit`, each is also written as assets/ENTRY.js,
 * for pages whose policy forbids blobs.
 */
export function workerSource({ emit }: { emit: boolean }): Plugin {
  return {
    name: 'beatlock:worker-source',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(QUERY)) return;
      const entry = id.slice(0, -QUERY.length);
      const [result] = (await build({
        configFile: false,
        logLevel: 'warn',
        publicDir: false,
        build: { write: false, target: 'es2022', lib: { entry, formats: ['iife'], name: 'worker' } },
      })) as Rolldown.RolldownOutput[];
      const [{ code, moduleIds }] = result.output;
      for (const file of moduleIds) if (!file.startsWith('\0')) this.addWatchFile(file.split('?')[0]);
      if (emit) this.emitFile({ type: 'asset', fileName: `assets/${basename(entry, '.ts')}.js`, source: code });
      return `export default ${JSON.stringify(code)};`;
    },
  };
}
