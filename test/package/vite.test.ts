import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { build, createServer } from 'vite';
import { expect, inject, onTestFinished, test } from 'vitest';
import { serveFolder } from '../../tools/site.js';
import { usePages } from '../support/pages.js';
import { TEMPO, writeSong } from '../support/readme.js';
import { clickWav } from '../support/signals.js';

const project = inject('installs').projects.tarball;
const { beatlock } = await import(pathToFileURL(createRequire(join(project, 'main.js')).resolve('beatlock/vite')).href);
const rig = usePages(() => ({ url: 'about:blank', close() {} }));

const PAGE = `
  import { AudioSync } from 'beatlock';
  import song from './song.mp3?beats';
  import { analysis as slow } from './a söng.wav?maxTempo=80&beats';

  const sync = new AudioSync(song.src, { analysis: song.analysis });
  const beats: number[] = [];
  sync.on('beat', ({ beat }) => beats.push(beat));
  document.onclick = () => sync.play();
  Object.assign(window, { sync, beats, slow: slow.tempo?.toFixed(0) });`;
const clicksAt = (tempo) => Buffer.from(clickWav({ ms: 12_000, every: 60_000 / tempo, first: 100 }));

/** An app inside the project that has the tarball installed. */
function appOf(name, options?) {
  const root = join(project, name);
  mkdirSync(root);
  writeSong(root);
  writeFileSync(join(root, 'a söng.wav'), clicksAt(140));
  writeFileSync(join(root, 'page.ts'), PAGE);
  writeFileSync(join(root, 'index.html'), '<!doctype html><script type="module" src="./page.ts"></script>');
  const cacheDir = join(root, '.cache');
  return { root, cacheDir, configFile: false, logLevel: 'silent', plugins: [beatlock(options)] } as const;
}

/** Plays the page, and gives it with the size of the scripts that it fetched. */
async function play(url) {
  const page = await rig.open('about:blank');
  const sizes = [];
  page.on(
    'response',
    (response) => /\.js(\?|$)/.test(response.url()) && sizes.push(response.body().then(({ length }) => length)),
  );
  await page.goto(url);
  await page.waitForFunction(() => window.sync);
  await page.mouse.click(100, 100);
  await page.waitForFunction(() => beats.length > 2);
  const seen = await page.evaluate(() => [sync.grid.tempo, sync.grid.firstBeat, beats.slice(0, 3), slow]);
  expect(seen).toEqual([expect.closeTo(TEMPO, 1), expect.closeTo(100, -1), [0, 1, 2], '70']);
  return { page, bytes: (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0) };
}

test('a build ships the song and its analysis, never loads the detector, and uses its cache again', async () => {
  const app = appOf('built');
  await build({ ...app, base: '/dist/' });
  const site = await serveFolder(app.root);
  onTestFinished(() => site.close());
  // The detector alone is larger.
  expect((await play(`${site.url}/dist/index.html`)).bytes).toBeLessThan(130_000);
  const cache = join(app.cacheDir, 'beatlock');
  const entries = () => readdirSync(cache).map((name) => statSync(join(cache, name)).ino);
  const before = entries();
  await build(app);
  expect([before.length, entries()]).toEqual([2, before]);
});

test('the dev server does the same, and follows a change of the file', async () => {
  const app = appOf('served', { cache: 'kept' });
  const server = await (await createServer({ ...app, server: { host: '127.0.0.1', port: 0 } })).listen();
  onTestFinished(() => server.close());
  const { page } = await play(server.resolvedUrls.local[0]);
  writeFileSync(join(app.root, 'a söng.wav'), clicksAt(120));
  await page.waitForFunction(() => window.slow === '60');
  expect(readdirSync(join(app.root, 'kept'))).toHaveLength(3);
});

test('a file that is not audio, or an option that is mistyped, fails the build by name', async () => {
  const app = appOf('broken', { cache: false });
  writeFileSync(join(app.root, 'page.ts'), "import './song.wav?maxtempo=80&beats';");
  await expect(build(app)).rejects.toThrow(/no 'maxtempo'; did you mean 'maxTempo'/);
  writeFileSync(join(app.root, 'page.ts'), "import './song.mp3?beats';");
  writeFileSync(join(app.root, 'song.mp3'), 'Not found');
  await expect(build(app)).rejects.toThrow(/song\.mp3: this is not audio: it is text/);
});

test.each(['Bundler', 'NodeNext'])(
  'the page, the config and a grid from JSON type-check with %s resolution',
  (resolution) => {
    const { root } = appOf(`typed-${resolution}`);
    const grid = {
      version: 1,
      firstBeat: 0,
      pickup: 0,
      changes: [
        { beat: 0, tempo: 90, signature: '3/4' },
        { beat: 3, stop: 5 },
      ],
    };
    writeFileSync(join(root, 'song.grid.json'), JSON.stringify(grid));
    const more = `
    import { BeatGrid } from 'beatlock';
    import { beatlock } from 'beatlock/vite';
    import type { UserConfig } from 'vite';
    import grid from './song.grid.json' with { type: 'json' };
    export const config: UserConfig = { plugins: [beatlock({ minTempo: 80 })] };
    new AudioSync('song.mp3', { grid }).grid = grid;
    BeatGrid.fromJSON(grid);
    // @ts-expect-error An import is typed, and not any.
    song.analysis.bpm;`;
    writeFileSync(join(root, 'page.ts'), readFileSync(join(root, 'page.ts'), 'utf8') + more);
    const { options } = ts.convertCompilerOptionsFromJson(
      {
        ...{ strict: true, noEmit: true, target: 'ES2022', skipLibCheck: true, resolveJsonModule: true },
        ...{ module: resolution === 'Bundler' ? 'ESNext' : resolution, moduleResolution: resolution },
        types: ['beatlock/vite'],
        paths: { vite: [join(import.meta.dirname, '../../node_modules/vite/dist/node/index.d.ts')] },
      },
      root,
      join(root, 'tsconfig.json'),
    );
    const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => root };
    const program = ts.createProgram([join(root, 'page.ts')], options, host);
    expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
  },
);
