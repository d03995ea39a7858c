import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import { build } from 'vite';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { serveFolder } from '../../tools/site.js';
import { usePages } from '../support/pages.js';

const { tarball, projects } = inject('installs');
const rig = usePages(() => serveFolder(projects.tarball));
const installed = join(projects.tarball, 'node_modules/beatlock');
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' });
const FOUND = { tempo: 126.5, beats: [0, 1, 2, 3] };

/** Each bundles a project's page, minified and with no configuration that knows of beatlock. */
const bundlers = {
  vite: (root, outDir) => build({ configFile: false, root, logLevel: 'error', build: { outDir } }),
  esbuild: (root, outdir) =>
    esbuild.build({
      entryPoints: [join(root, 'main.js')],
      outdir,
      bundle: true,
      minify: true,
      splitting: true,
      format: 'esm',
    }),
  webpack: (root, path) =>
    new Promise((resolve, reject) => {
      const config = {
        mode: 'production',
        context: root,
        entry: './main.js',
        performance: false,
        output: { path, publicPath: '/' },
      };
      webpack(config, (error, stats) =>
        error || stats.hasErrors() || stats.hasWarnings() ? reject(error ?? stats.toString()) : resolve(),
      );
    }),
};

describe.each(Object.keys(projects))('installed from a %s', (kind) => {
  const root = projects[kind];

  test.each([...Object.keys(bundlers), 'no bundler'])(
    'the main job runs with %s, which loads no more than it uses',
    async (name) => {
      const folder = bundlers[name] ? join(root, name) : root;
      await bundlers[name]?.(root, folder);
      if (folder !== root)
        for (const file of name === 'vite' ? ['song.wav'] : ['song.wav', 'index.html'])
          copyFileSync(join(root, file), join(folder, file));
      let bytes = 0;
      const site = await serveFolder(folder, ({ url }, _response, next) => {
        if (url.endsWith('.js')) bytes += statSync(join(folder, url)).size;
        next();
      });
      onTestFinished(() => site.close());
      const page = await rig.open(`${site.url}/${folder === root ? 'plain' : 'index'}.html`);
      const sizes = [];
      for (const job of ['known', 'auto', 'deck']) {
        bytes = job === 'known' ? bytes : 0;
        expect(await page.evaluate((which) => window.run(which), job)).toEqual(FOUND);
        sizes.push(bytes);
      }
      // Analysis and the deck are each larger than all the rest, Howler included.
      expect(sizes.map((size) => size > 100_000)).toEqual([false, true, true]);
      expect(page.logged.filter((line) => !line.includes('404'))).toEqual([]);
    },
  );

  test('every entry imports in Node and starts nothing, and the command runs', () => {
    const entries = Object.keys(manifestOf(installed).exports).filter((path) => /^\.(\/\w+)?$/.test(path));
    const script = `
      const before = new Set(Object.keys(globalThis));
      for (const path of ${JSON.stringify(entries)}) if (!Object.keys(await import('beatlock' + path.slice(1))).length) throw path;
      console.log(Object.keys(globalThis).filter((name) => !before.has(name)).sort().join());`;
    expect(run(root, process.execPath, '--input-type=module', '-e', script)).toBe('Howl,Howler,HowlerGlobal,Sound\n');
    expect(JSON.parse(run(root, 'npx', 'beatlock', 'analyze', 'song.wav', '--json')).tempo).toBeCloseTo(126.5, 1);
  });
});

test('all that `beatlock` loads up front is at most 15 KB gzipped, without Howler', async () => {
  const sizeOf = async (names) => {
    const { outputFiles, metafile } = await esbuild.build({
      stdin: { contents: `export ${names} from 'beatlock'`, resolveDir: projects.tarball },
      ...{ absWorkingDir: projects.tarball, outdir: 'size', write: false, metafile: true },
      ...{ bundle: true, minify: true, splitting: true, format: 'esm', external: ['howler'] },
    });
    /** The gzipped bytes of some files and of all that they import statically. */
    const gzipped = (...roots) => {
      const paths = new Set(roots);
      for (const path of paths) {
        for (const next of metafile.outputs[path].imports)
          if (next.kind === 'import-statement' && !next.external) paths.add(next.path);
      }
      const files = outputFiles.filter((file) => [...paths].some((path) => file.path.endsWith(path)));
      return files.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
    };
    const player = Object.keys(metafile.outputs).find((path) => path.includes('/decoded-'));
    const [upFront, playing] = [gzipped('size/stdin.js'), gzipped('size/stdin.js', player)];
    console.log(`export ${names}: ${upFront} bytes up front, and ${playing} with the player of decoded audio`);
    return upFront;
  };
  expect(await sizeOf('{ AudioSync }')).toBeLessThan(await sizeOf('*'));
  expect(await sizeOf('*')).toBeLessThanOrEqual(15 * 1024);
});

test('publint and arethetypeswrong find nothing', () => {
  const here = import.meta.dirname;
  expect(run(here, 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  // Each throws if it finds a problem. The package is ES modules only, so `require` is not asked of it.
  expect(run(here, 'npx', 'attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm')).toContain('No problems found');
});

test('it carries the notices of what it bundles, and depends on nothing under the GPL', () => {
  expect(readFileSync(join(installed, 'NOTICES.md'), 'utf8')).toContain('Signalsmith');
  expect(readFileSync(join(installed, 'dist/standalone/LICENSES.md'), 'utf8')).toMatch(/hacktimer[\s\S]*howler/);
  const modules = join(projects.tarball, 'node_modules');
  const manifests = readdirSync(modules, { recursive: true }).filter((path) =>
    /^(@[^/]+\/)?[^/]+\/package\.json$/.test(path),
  );
  const licences = manifests.map((path) => String(manifestOf(join(modules, path, '..')).license));
  expect([licences.length > 5, licences.filter((licence) => /(?<!L)GPL/.test(licence))]).toEqual([true, []]);
});
