import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import type { Plugin } from 'vite';
import { defineConfig, type ViteUserConfig } from 'vitest/config';
import { stretchWasm } from './tools/stretch-wasm.js';
import { workerSource } from './tools/worker-source.js';

const here = (...path: string[]): string => join(import.meta.dirname, ...path);
const manifest = JSON.parse(readFileSync(here('package.json'), 'utf8'));

/** The source of each entry point in the manifest's `exports`, by the name of its built file. */
const entries: Record<string, string> = { index: here('src/index.ts') };
for (const subpath of Object.keys(manifest.exports)) {
  const entry = here('src', subpath, 'index.ts');
  if (subpath !== '.' && existsSync(entry)) entries[subpath.slice(2)] = entry;
}

/** The demo, tests and benchmarks import the sources by the names that users type. */
const common: ViteUserConfig = {
  plugins: [workerSource({ emit: false }), stretchWasm()],
  cacheDir: here('node_modules/.vite'),
  resolve: {
    alias: [
      { find: /^beatlock$/, replacement: entries.index },
      { find: /^beatlock\/(\w+)$/, replacement: here('src/$1/index.ts') },
    ],
  },
};

/** The command and its thread. No entry point imports them, so they reach no one's bundle. */
const command = { cli: here('src/cli/bin.ts'), 'cli-worker': here('workers/cli-worker.ts') };

/** npm marks a bin as executable only when it links it, and each build makes the file anew. */
const executableBin: Plugin = {
  name: 'beatlock:executable-bin',
  writeBundle: ({ dir = '' }) => chmodSync(join(dir, 'cli.js'), 0o755),
};

function library(): ViteUserConfig {
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  return {
    plugins: [workerSource({ emit: true }), stretchWasm(), executableBin],
    build: {
      target: 'es2022',
      minify: false,
      lib: { entry: { ...entries, ...command }, formats: ['es'] },
      rolldownOptions: {
        external: (id) => id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`)),
        output: { chunkFileNames: 'chunks/[name]-[hash].js' },
      },
    },
  };
}

function demo(): ViteUserConfig {
  const pages = readdirSync(here('demo')).filter((name) => name.endsWith('.html'));
  return {
    ...common,
    root: here('demo'),
    base: './',
    build: {
      outDir: here('site'),
      emptyOutDir: true,
      rolldownOptions: { input: pages.map((page) => here('demo', page)) },
    },
  };
}

async function tests(): Promise<ViteUserConfig> {
  const { launchOptions } = await import('./tools/chromium.js');
  const suite = (name: string, groupOrder: number) => ({
    name,
    include: [`test/${name}/**/*.test.ts`],
    sequence: { groupOrder },
    testTimeout: 60_000,
    hookTimeout: 240_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
  });
  const provider = playwright({ launchOptions: launchOptions() });
  return {
    test: {
      // Suites that play sound run alone, one file at a time.
      projects: [
        { ...common, test: suite('node', 0) },
        { ...common, test: { ...suite('dom', 0), environment: 'happy-dom' } },
        {
          ...common,
          optimizeDeps: { entries: ['test/browser/**/*.test.ts', 'src/*/index.ts'] },
          test: {
            ...suite('browser', 1),
            fileParallelism: false,
            browser: {
              enabled: true,
              headless: true,
              screenshotFailures: false,
              provider,
              instances: [{ browser: 'chromium' }],
            },
          },
        },
        { ...common, test: { ...suite('pages', 2), fileParallelism: false } },
      ],
    },
  };
}

export default defineConfig(({ mode }) => {
  if (mode === 'library') return library();
  if (mode === 'test') return tests();
  // tools/site.js builds other folders of pages, and names them itself.
  return mode === 'site' ? common : demo();
});
