import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import { build } from 'vite';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { HIT_MODEL } from '../../src/analysis/network/weights/hits.js';
import { serveFolder } from '../../tools/site.js';
import { usePages } from '../support/pages.js';
import { readmePage, writeSong } from '../support/readme.js';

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
      // Analysis is larger than all the rest, Howler included. The deck, with its stretcher, comes only when asked for.
      const [core, analysis, deck] = sizes;
      expect([core < 120_000, analysis > 120_000, deck > 60_000]).toEqual([true, true, true]);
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

test('all that is fetched to play a decoded song stays under 23 KB gzipped, without Howler', async () => {
  const folder = join(projects.tarball, 'size');
  await esbuild.build({
    stdin: { contents: "export { AudioSync } from 'beatlock'", resolveDir: projects.tarball },
    ...{ outdir: folder, bundle: true, minify: true, splitting: true, format: 'esm', external: ['howler'] },
  });
  const howler = { contents: "export { Howl, Howler } from 'howler'", resolveDir: projects.tarball };
  await esbuild.build({ stdin: howler, outfile: join(folder, 'howler.js'), bundle: true, format: 'esm' });
  writeFileSync(join(folder, 'index.html'), `<script type="importmap">{"imports":{"howler":"./howler.js"}}</script>`);
  const page = await rig.open('/size/index.html');
  const fetched = [];
  page.on('request', (request) => fetched.push(basename(request.url())));
  await page.evaluate(`import('./stdin.js').then(({ AudioSync }) =>
    new Promise((onBeat) => new AudioSync('/song.wav', { onBeat }, true))).then(() => {})`);
  const ours = fetched.filter((name) => name.endsWith('.js') && name !== 'howler.js');
  const bytes = ours.reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0);
  console.log(`${bytes} bytes in ${ours.length} files`);
  expect([bytes > 5000, bytes <= 23 * 1024]).toEqual([true, true]);
});

test('what a page fetches to play a song, with Howler, is what the README says', async () => {
  const folder = join(projects.tarball, 'whole-size');
  await esbuild.build({
    stdin: { contents: "export { AudioSync } from 'beatlock'", resolveDir: projects.tarball },
    ...{ outdir: folder, bundle: true, minify: true, splitting: true, format: 'esm' },
  });
  writeFileSync(join(folder, 'index.html'), '');
  const readme = readFileSync(join(import.meta.dirname, '../../README.md'), 'utf8');
  for (const settings of ['tempo: 128', "tempo: 'auto'", "tempo: 'auto', hits: true, sections: true"]) {
    const page = await rig.open('/whole-size/index.html');
    const fetched = [];
    page.on('request', (request) => request.url().endsWith('.js') && fetched.push(basename(request.url())));
    await page.evaluate(`import('./stdin.js').then(({ AudioSync }) =>
      new Promise((onBeat) => new AudioSync('/song.wav', { ${settings}, onBeat }, true))).then(() => {})`);
    const kilobytes = fetched.reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0) / 1024;
    console.log(`${kilobytes.toFixed(1)} KB with ${settings}`);
    const stated = Number(new RegExp(`\`${settings}\` \\| (\\d+) KB`).exec(readme)?.[1]);
    expect.soft(Math.abs(stated / kilobytes - 1), `the README's size with ${settings}`).toBeLessThan(0.1);
  }
});

test('finding beats fetches at most 200 KB gzipped, and hits and sections are fetched only when asked for', async () => {
  const folder = join(projects.tarball, 'analysis-size');
  await esbuild.build({
    stdin: { contents: "export { analyze } from 'beatlock/analysis'", resolveDir: projects.tarball },
    ...{ outdir: folder, bundle: true, minify: true, splitting: true, format: 'esm' },
  });
  writeFileSync(join(folder, 'index.html'), '');
  const page = await rig.open('/analysis-size/index.html');
  const fetched = [];
  page.on('request', (request) => request.url().endsWith('.js') && fetched.push(basename(request.url())));
  const bytes = [];
  for (const options of ['{}', '{ sections: true }', '{ hits: true }']) {
    await page.evaluate(`import('./stdin.js').then(({ analyze }) => analyze('/song.wav', ${options})).then(() => {})`);
    bytes.push(fetched.splice(0).reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0));
  }
  console.log(`${bytes.join(', ')} bytes for beats, and then for sections and for hits`);
  expect([bytes[0] <= 200 * 1024, bytes[1] > 1000, bytes[2] > 50_000]).toEqual([true, true, true]);

  // An element's file is analysed in a worker of its own, which must not bring the network for hits with it either.
  await page.reload();
  const sample = HIT_MODEL.scales.slice(0, 40);
  const hasHitModel = [];
  for (const options of ['{}', '{ hits: true }']) {
    await page.evaluate(
      `import('./stdin.js').then(({ analyze }) => analyze(new Audio('/song.wav'), ${options})).then(() => {})`,
    );
    hasHitModel.push(fetched.splice(0).some((name) => readFileSync(join(folder, name), 'utf8').includes(sample)));
  }
  expect(hasHitModel).toEqual([false, true]);
});

test.each([...Object.keys(bundlers), 'no bundler'])(
  "with %s, the page's own Howler is left as it was",
  async (name) => {
    const root = projects.tarball;
    const folder = bundlers[name] ? join(root, `beside-howler-${name}`) : root;
    await bundlers[name]?.(root, folder);
    const entry = {
      vite: () => `assets/${readdirSync(join(folder, 'assets')).find((file) => /^index.*js$/.test(file))}`,
    };
    const site = await serveFolder(folder);
    onTestFinished(() => site.close());
    if (folder !== root) copyFileSync(join(root, 'song.wav'), join(folder, 'song.wav'));
    writeFileSync(join(folder, 'empty.html'), '<!doctype html>');
    const page = await rig.open(`${site.url}/empty.html`);
    await page.addScriptTag({ path: join(root, 'node_modules/howler/dist/howler.min.js') });
    await page.evaluate(() => Object.assign(window, { before: [Howler, Howl, Sound, HowlerGlobal] }) && undefined);
    await page.addScriptTag({ type: 'module', url: entry[name]?.() ?? (folder === root ? 'plain.js' : 'main.js') });
    expect(await page.evaluate(() => window.run('known'))).toEqual(FOUND);
    const kept = await page.evaluate(async () => {
      const own = new Howl({ src: ['/song.wav'] });
      await new Promise((resolve) => own.once('load', resolve));
      own.stereo(-1, own.play());
      return [Howler._howls.includes(own), [Howler, Howl, Sound, HowlerGlobal].every((each, i) => each === before[i])];
    });
    expect(kept).toEqual([true, true]);
  },
);

test("the README's example runs from the tarball, with no bundler", async () => {
  const imports = { beatlock: '../node_modules/beatlock/dist/standalone/index.js' };
  const folder = join(projects.tarball, 'readme');
  mkdirSync(folder);
  writeSong(folder);
  const map = `<script type="importmap">${JSON.stringify({ imports })}</script>`;
  writeFileSync(join(folder, 'index.html'), readmePage(map));
  const page = await rig.open('/readme/index.html');
  await page.mouse.click(200, 300);
  await page.waitForFunction(() => window.seen?.length > 3);
  expect(await page.evaluate(() => seen.slice(0, 4).map(({ beat }) => beat))).toEqual([0, 1, 2, 3]);
});

test('publint and arethetypeswrong find nothing', () => {
  const here = import.meta.dirname;
  expect(run(here, 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  // Each throws if it finds a problem. The package is ES modules only, so `require` is not asked of it.
  expect(run(here, 'npx', 'attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm')).toContain('No problems found');
});

test('it carries the notices of what it bundles, and depends on nothing under the GPL or the LGPL', () => {
  expect(readFileSync(join(installed, 'NOTICES.md'), 'utf8')).toMatch(/libvorbis.*Permission is hereby granted.*Xiph/s);
  expect(readFileSync(join(installed, 'dist/standalone/LICENSES.md'), 'utf8')).toMatch(/hacktimer[\s\S]*howler/);
  const modules = join(projects.tarball, 'node_modules');
  const manifests = readdirSync(modules, { recursive: true }).filter((path) =>
    /^(@[^/]+\/)?[^/]+\/package\.json$/.test(path),
  );
  const licences = manifests.map((path) => String(manifestOf(join(modules, path, '..')).license));
  expect([licences.length > 5, licences.filter((licence) => /GPL/.test(licence))]).toEqual([true, []]);
});
