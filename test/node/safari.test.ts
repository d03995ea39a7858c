import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { missingInSafari } from '../../tools/browser-support.js';

const OLDEST = 16.4;
const root = join(import.meta.dirname, '../..');

/** What Safari 16.4 lacks and the source uses all the same, with the files that are known to do without it. */
const OPTIONAL = {
  'AudioContext.outputLatency': [
    'src/clock/first-latency.ts',
    'src/clock/output-clock.ts',
    'src/clock/output-latency.ts',
  ],
};

test('the source uses nothing that Safari 16.4 lacks, except where it does without', { timeout: 240_000 }, () => {
  const files = ['src', 'workers']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((path) => `${folder}/${path}`))
    .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/^(src\/(cli|node|vite)\/|workers\/cli)/.test(path));
  const { checked, missing } = missingInSafari(
    files.map((path) => join(root, path)),
    OLDEST,
  );
  expect(checked).toBeGreaterThan(200);
  expect(missing).toEqual(OPTIONAL);
});

test('the check sees statics, inherited and destructured members, built-ins and globals', () => {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-safari-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const sample = `export const { outputLatency } = new AudioContext();
    AbortSignal.any([]); Promise.withResolvers(); new Audio().preservesPitch; new Set().union(new Set());
    requestIdleCallback(() => [1].at(0));`;
  writeFileSync(join(folder, 'sample.ts'), sample);
  expect(Object.keys(missingInSafari([join(folder, 'sample.ts')], OLDEST).missing)).toEqual([
    'AudioContext.outputLatency',
    'AbortSignal.any',
    'Promise.withResolvers',
    'HTMLMediaElement.preservesPitch',
    'Set.union',
    'requestIdleCallback',
  ]);
});
