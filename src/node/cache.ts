import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import DETECTOR_HASH from 'virtual:detector-hash';
import type { Analysis } from '../analysis/types.js';
import { BeatGrid } from '../time/beat-grid.js';
import { ByteFile } from './audio-formats/byte-file.js';
import { about, causeOf } from './faults.js';
import type { FileJob } from './options.js';

/** The version of an entry's format. */
const VERSION = 1;
const HASHED_AT_ONCE = 1 << 22;

async function keyOf({ input, signal }: FileJob, detection: object): Promise<string> {
  const options = Object.entries({ ...detection, partial: input.partial || undefined });
  const given = options.filter(([, value]) => value !== undefined).sort();
  const hash = createHash('sha256').update(JSON.stringify([DETECTOR_HASH, given]));
  const file = await about(input.path, () => new ByteFile(input.path));
  try {
    for (let at = 0; at < file.size; at += HASHED_AT_ONCE) {
      signal?.throwIfAborted();
      hash.update(file.read(at, HASHED_AT_ONCE));
      await setImmediate();
    }
  } finally {
    file.close();
  }
  return hash.digest('hex');
}

/** An entry that is missing or spoilt is simply made again. */
async function readEntry<T>(path: string): Promise<{ analysis: T; warnings: string[] } | undefined> {
  try {
    const { version, analysis, warnings } = JSON.parse(await readFile(path, 'utf8'));
    if (version !== VERSION || !Array.isArray(analysis.beats)) return;
    return {
      analysis: { ...analysis, grid: analysis.grid && BeatGrid.fromJSON(analysis.grid) },
      warnings: [...warnings],
    };
  } catch {
    return;
  }
}

/** Moved into place whole, since another process may be reading or writing the same entry. */
async function writeEntry(path: string, text: string): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, text);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** The analysis that `folder` holds for this file's contents, with its warnings, or else the one that `detect` gives. */
export async function cached<T extends Analysis>(
  folder: string,
  job: FileJob,
  detection: object,
  detect: (job: FileJob) => Promise<T>,
): Promise<T> {
  const key = await keyOf(job, detection);
  const path = join(folder, `${key}.json`);
  const entry = await readEntry<T>(path);
  for (const warning of entry?.warnings ?? []) job.warn(warning);
  if (entry) return entry.analysis;
  const warnings: string[] = [];
  const analysis = await detect({
    ...job,
    warn(message) {
      warnings.push(message);
      job.warn(message);
    },
  });
  // A file that was written to meanwhile may have given the analysis of other contents.
  if ((await keyOf(job, detection)) !== key) return analysis;
  await writeEntry(path, JSON.stringify({ version: VERSION, analysis, warnings })).catch((error) => {
    job.warn(`its analysis could not be kept in ${folder}: ${causeOf(error)}`);
  });
  return analysis;
}
