import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig, type ViteUserConfig } from 'vitest/config';
import { library, nodePlugins, standalone } from './tools/library-build.js';
import { workerSource } from './tools/worker-source.js';

const here = (...path: string[]): string => join(import.meta.dirname, ...path);

/** The demo, tests and benchmarks import the sources by the names that users type. */
const common: ViteUserConfig = {
  plugins: [workerSource({ emit: false }), ...nodePlugins()],
  cacheDir: here('node_modules/.vite'),
  resolve: {
    alias: [
      { find: /^beatlock$/, replacement: here('src/index.ts') },
      { find: /^beatlock\/(\w+)$/, replacement: here('src/$1/index.ts') },
    ],
  },
};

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
        {
          ...common,
          test: {
            ...suite('package', 3),
            fileParallelism: false,
            testTimeout: 600_000,
            globalSetup: 'test/package/install.ts',
          },
        },
        { ...common, test: { ...suite('engines', 4), testTimeout: 120_000 } },
      ],
    },
  };
}

export default defineConfig(({ mode }) => {
  if (mode === 'library') return library();
  if (mode === 'standalone') return standalone();
  if (mode === 'test') return tests();
  // tools/site.js builds other folders of pages, and names them itself.
  return mode === 'site' ? common : demo();
});
