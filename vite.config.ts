import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig, type ViteUserConfig } from 'vitest/config';
import { library, nodePlugins, standalone } from './tools/library-build.js';
import { LongFilesFirst } from './tools/test-order.js';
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

/** These replace modules or globals, so they cannot share a worker with other files. */
const MOCKING_TESTS = [
  'test/node/clock/{latency,precise-timer}.test.ts',
  'test/node/follow/{element-model,players}.test.ts',
];

/** What `npm run test:unit` leaves to `npm test`. */
const NOT_UNIT_TESTS = [
  // These start programs, or work through minutes of audio or thousands of random cases.
  'test/node/analysis/{beats,details,kernels,sameness}.test.ts',
  'test/node/cli/commands.test.ts',
  'test/node/deck/{engine,mix,mix-model,stems-file,stretch}.test.ts',
  'test/node/files/**',
  'test/node/live/{capture,tracker}.test.ts',
  'test/node/maps/as-saved.test.ts',
  'test/node/offline/sync-model.test.ts',
  'test/node/progressive/arriving-file.test.ts',
  'test/node/safari.test.ts',
  ...MOCKING_TESTS,
];

/** `interval` is the ms between the looks of `expect.poll`. It is longer where each look is a message to a browser. */
const suite = (name: string, groupOrder: number, interval = 20) => ({
  name,
  include: [`test/${name}/**/*.test.ts`],
  sequence: { groupOrder },
  // Only a test that fails waits these out, so they allow for a slow machine that is running several files.
  testTimeout: 240_000,
  hookTimeout: 240_000,
  expect: { requireAssertions: true, poll: { timeout: 60_000, interval } },
});

/** Files in test/node share their workers, since loading the library afresh takes longer than most of them do. */
const nodeSuite = (exclude: string[]) => ({ ...suite('node', 0), exclude, isolate: false });

/** How many files run at once in the browser, and how many outside it. Those that play sound mostly wait for it. */
const maxWorkers = 4;

/** Suites that only compute use the time that the browser's tests leave. */
const inSpareTime = { maxWorkers, setupFiles: 'test/support/give-way.ts' };

/** Each file in test/browser loads the library afresh. Unless edits are being watched for, the browser may cache it. */
const moduleHeaders = process.argv.includes('run') ? { 'Cache-Control': 'max-age=3600' } : {};

async function allTests(): Promise<ViteUserConfig> {
  const { launchOptions } = await import('./tools/chromium.js');
  const provider = playwright({ launchOptions: launchOptions() });
  return {
    test: {
      sequence: { sequencer: LongFilesFirst },
      // Suites with the same number run together, and the numbers take turns.
      projects: [
        { ...common, test: { ...nodeSuite(MOCKING_TESTS), ...inSpareTime } },
        { ...common, test: { ...suite('node-mocking', 0), include: MOCKING_TESTS, ...inSpareTime } },
        { ...common, test: { ...suite('dom', 0), environment: 'happy-dom', ...inSpareTime } },
        {
          ...common,
          server: { headers: moduleHeaders },
          optimizeDeps: { entries: ['test/browser/**/*.test.ts', 'src/*/index.ts'] },
          test: {
            ...suite('browser', 0),
            maxWorkers,
            browser: {
              enabled: true,
              headless: true,
              screenshotFailures: false,
              provider,
              instances: [{ browser: 'chromium' }],
            },
          },
        },
        {
          ...common,
          test: { ...suite('pages', 1, 100), maxWorkers, isolate: false, globalSetup: 'test/pages/build-demo.ts' },
        },
        {
          ...common,
          test: {
            ...suite('package', 2),
            fileParallelism: false,
            testTimeout: 600_000,
            globalSetup: 'test/package/install.ts',
          },
        },
        { ...common, test: suite('engines', 3) },
        { ...common, test: suite('site', 4) },
      ],
    },
  };
}

export default defineConfig(({ mode }) => {
  if (mode === 'library') return library();
  if (mode === 'standalone') return standalone();
  if (mode === 'test') return allTests();
  if (mode === 'unit') return { ...common, test: nodeSuite(NOT_UNIT_TESTS) };
  // tools/site.js and tools/manual build other folders of pages, and name them themselves.
  return mode === 'site' ? common : demo();
});
