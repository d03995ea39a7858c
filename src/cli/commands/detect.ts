import { about, FileError } from '../faults.js';
import type { Report } from '../jobs/analyze-file.js';
import type { Pool } from '../jobs/pool.js';
import { Progress } from '../terminal/progress.js';
import { type ReadingOptions, rangeOf } from './options.js';

/** Analyses a song on the way to other work, which cannot go on without a pulse. `cure` says what to pass instead. */
export async function detect(pool: Pool, path: string, options: ReadingOptions, cure: string) {
  const job = { input: { path, partial: options.partial }, range: rangeOf(options) };
  const { tempo, grid }: Report = await about(path, () =>
    // The other work reads the file again, and gives its warnings then.
    new Progress('Analysing').track(path, ({ progress }) => pool.run('analyze', job, { progress, warn() {} })),
  );
  if (tempo === null || !grid) throw new FileError(path, `no pulse was found; ${cure}`);
  return { tempo, grid };
}
