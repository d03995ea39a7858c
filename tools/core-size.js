import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

/**
 * Bundles a page that imports `names` from the package installed in `project`, minified and without Howler.
 * @param {string} project
 * @param {string} names Such as `{ AudioSync }` or `*`.
 * @returns {Promise<{ bytes: number, code: string }>} All that the page loads up front: its gzipped size, and its text.
 */
export async function coreSize(project, names) {
  const folder = mkdtempSync(join(project, '.size-'));
  try {
    const input = join(folder, 'page.js');
    writeFileSync(input, `export ${names} from 'beatlock';`);
    const { output } = await build({
      configFile: false,
      root: project,
      logLevel: 'error',
      build: {
        write: false,
        modulePreload: false,
        rolldownOptions: { input, external: ['howler'], preserveEntrySignatures: 'allow-extension' },
      },
    });
    const chunks = new Set(output.filter((chunk) => chunk.isEntry));
    for (const { imports } of chunks)
      for (const chunk of output) if (imports.includes(chunk.fileName)) chunks.add(chunk);
    const codes = [...chunks].map(({ code }) => code);
    return { bytes: codes.reduce((sum, code) => sum + gzipSync(code).length, 0), code: codes.join('\n') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
