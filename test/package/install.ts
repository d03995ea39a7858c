import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clickWav } from '../support/signals.js';

const checkout = join(import.meta.dirname, '../..');
// Vitest sets NODE_ENV, which npm and the build would obey.
const env = { ...process.env, NODE_ENV: undefined };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the checkout as it is now, uncommitted changes included. */
function snapshot(folder) {
  const files = run(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files)
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
  run(folder, 'git', 'init', '-q');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Snapshot');
  return `git+file://${folder}`;
}

function consumer(folder, specifier) {
  cpSync(join(import.meta.dirname, 'consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  writeFileSync(join(folder, 'song.wav'), Buffer.from(clickWav({ ms: 12_000, every: 60_000 / 126.5, first: 100 })));
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', specifier, 'react@18', 'tone@15');
  return folder;
}

/** Installs the package into two projects outside the checkout: from its tarball, and from a git URL. */
export default function install(project) {
  const base = mkdtempSync(join(tmpdir(), 'beatlock-install-'));
  mkdirSync(join(base, 'pack'));
  run(checkout, 'npm', 'pack', '--pack-destination', join(base, 'pack'));
  const tarball = join(base, 'pack', readdirSync(join(base, 'pack'))[0]);
  project.provide('installs', {
    tarball,
    projects: {
      tarball: consumer(join(base, 'tarball'), tarball),
      git: consumer(join(base, 'git'), snapshot(join(base, 'repository'))),
    },
  });
  return () => rmSync(base, { recursive: true, force: true });
}
