import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, onTestFinished, test } from 'vitest';
import { launchOptions } from '../../tools/chromium.js';
import { serveFolder } from '../../tools/site.js';
import { printed } from '../support/docs.js';
import { clickWav } from '../support/signals.js';

const { tarball, projects } = inject('installs');
const ours = Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV)/.test(name));

/** All that a shell command prints. It rejects if the command fails. */
async function run(cwd, command, more = {}) {
  const env = { ...Object.fromEntries(ours), NO_COLOR: '1', ...more };
  const { stdout, stderr } = await promisify(execFile)('bash', ['-c', command], { cwd, env, encoding: 'latin1' });
  return stdout + stderr;
}

/** A folder in the project that has the tarball, with these files and with some of the checkout's own tools. */
function folderWith(name, files, tools = []) {
  const folder = join(projects.tarball, name);
  for (const name of ['node_modules', 'public']) mkdirSync(join(folder, name), { recursive: true });
  for (const tool of tools)
    symlinkSync(join(import.meta.dirname, '../../node_modules', tool), join(folder, 'node_modules', tool));
  const all = { 'package.json': '{"type":"module"}', ...files };
  for (const [file, contents] of Object.entries(all)) writeFileSync(join(folder, file), contents);
  return folder;
}

const tests = printed('testing.md', '// beats.test.js');

test.each(['node', 'happy-dom'])(
  "the testing guide's tests pass in Vitest, in %s with fake timers",
  async (environment) => {
    const files = {
      'beats.test.js': tests,
      'timers.js': "import { vi } from 'vitest'; vi.useFakeTimers();",
      'vitest.config.js': `export default { test: { environment: '${environment}', setupFiles: 'timers.js' } };`,
    };
    const folder = folderWith(`vitest-${environment}`, files, ['vitest', 'happy-dom']);
    expect(await run(folder, 'node node_modules/vitest/vitest.mjs run')).toMatch(/Tests +2 passed/);
  },
);

test("and in Jest, by the guide's command, with real timers and fake ones", async () => {
  const folder = folderWith('jest', { 'beats.test.js': tests.replace("'vitest'", "'@jest/globals'") });
  await run(folder, `npm install --prefer-offline --no-audit jest@30 ${tarball}`);
  const command = printed('testing.md', 'npx jest').trim();
  for (const enableGlobally of [false, true]) {
    writeFileSync(join(folder, 'jest.config.json'), JSON.stringify({ fakeTimers: { enableGlobally } }));
    expect(await run(folder, command)).toMatch(/Tests: +2 passed/);
  }
});

test('the rendering guide makes a video whose lamp is brightest on each beat', async () => {
  const names = ['analysis', 'bands', 'offline'].map((name) => [`beatlock/${name}`, name]);
  const imports = [['beatlock', 'index'], ...names].map(([name, file]) => [
    name,
    `/node_modules/beatlock/dist/standalone/${file}.js`,
  ]);
  const importMap = `<script type="importmap">${JSON.stringify({ imports: Object.fromEntries(imports) })}</script>`;
  // Vite would serve the song from public/ at the root. This server is a plain one, so it is in both places.
  const song = Buffer.from(clickWav({ ms: 8000, every: 500, first: 90 }));
  const files = {
    'song.wav': song,
    'public/song.wav': song,
    'stage.html': printed('rendering.md', '<!-- stage.html').replace('<div', `${importMap}<div`),
    'stage.js': printed('rendering.md', '// stage.js'),
    'render.mjs': printed('rendering.md', '// render.mjs'),
  };
  const folder = folderWith('rendering', files, ['playwright']);
  const site = await serveFolder(projects.tarball);
  onTestFinished(() => site.close());
  await run(folder, `node render.mjs ${site.url}/rendering/stage.html`, {
    FPS: '10',
    CHROME_PATH: launchOptions().executablePath,
  });
  const greys = await run(
    folder,
    'ffmpeg -v error -i video.mp4 -vf crop=2:2:20:20,scale=1:1 -pix_fmt gray -f rawvideo -',
  );
  const bright = [...greys].flatMap((grey, frame) => (grey.charCodeAt(0) > 230 ? [frame] : []));
  expect(bright).toEqual(Array.from({ length: 16 }, (_, beat) => 5 * beat + 1));
});
