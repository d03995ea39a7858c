import { spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '../../..');

/** Builds the package for this file's tests, away from dist/ but where its dependencies resolve. */
export function useBuild() {
  const cache = join(ROOT, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const home = mkdtempSync(join(cache, 'beatlock-cli-'));
  const dist = join(home, 'dist');
  beforeAll(async () => {
    copyFileSync(join(ROOT, 'package.json'), join(home, 'package.json'));
    await build({ root: ROOT, mode: 'library', logLevel: 'error', build: { outDir: dist } });
  });
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  /** Starts the command with no ffmpeg in reach, unless `env` names one. */
  function start(cwd: string, args: string[], env = {}, nodeArgs: string[] = []) {
    const child = spawn(process.execPath, [...nodeArgs, join(dist, 'cli.js'), ...args], {
      cwd,
      env: { ...process.env, PATH: '', FFMPEG_PATH: '', ...env },
    });
    const seen = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
    const done = new Promise((resolve) => child.on('close', resolve)).then((code) => ({ ...seen, code }));
    return { child, seen, done };
  }

  function run(cwd: string, args: string[], { env = {}, input = '' } = {}) {
    const { child, done } = start(cwd, args, env);
    child.stdin.end(input);
    return done;
  }
  return { dist, start, run };
}

/** A folder of these files, which goes when the test ends. */
export function folderOf(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
