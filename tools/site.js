import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, preview } from 'vite';

/**
 * Serves a folder on the loopback address.
 * @param {string} folder
 * @param {import('vite').Connect.NextHandleFunction} [middleware] Sees each request first.
 * @returns {Promise<{ url: string, folder: string, close(): Promise<void> }>}
 */
export async function serveFolder(folder, middleware = (_request, _response, next) => next()) {
  const server = await preview({
    configFile: false,
    appType: 'mpa',
    logLevel: 'error',
    build: { outDir: folder },
    preview: { host: '127.0.0.1', port: 0, cors: false, allowedHosts: ['.test'] },
    plugins: [{ name: 'middleware', configurePreviewServer: ({ middlewares }) => void middlewares.use(middleware) }],
  });
  return { url: `http://127.0.0.1:${server.httpServer.address().port}`, folder, close: () => server.close() };
}

/** Builds the pages in `root` against the library's sources, into a temporary folder that the caller removes. */
export async function buildSite(root) {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-site-'));
  const input = readdirSync(root).flatMap((name) => (name.endsWith('.html') ? join(root, name) : []));
  await build({
    configFile: join(import.meta.dirname, '../vite.config.ts'),
    mode: 'site',
    root,
    logLevel: 'error',
    build: { outDir: folder, emptyOutDir: true, assetsDir: 'built', rolldownOptions: { input } },
  });
  return folder;
}

/** Builds the pages in `root`, and serves them as `serveFolder` does. */
export async function openSite(root, middleware) {
  const folder = await buildSite(root);
  const site = await serveFolder(folder, middleware);
  return { ...site, close: () => site.close().then(() => rmSync(folder, { recursive: true, force: true })) };
}
