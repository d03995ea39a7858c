import { FileError } from '../../node/faults.js';
import { reportOn } from '../jobs/report.js';
import { Progress } from '../terminal/progress.js';
import { type ReadingOptions, rangeOf } from './options.js';

/** Analyses a song on the way to other work, which cannot go on without a pulse. `cure` says what to pass instead. */
export async function detect(path: string, options: ReadingOptions, cure: string) {
  const job = { input: { path, partial: options.partial }, range: rangeOf(options) };
  // The other work reads the file again, and gives its warnings then.
  const { tempo, grid } = await new Progress('Analysing').track(path, ({ progress }) =>
    reportOn(job, { progress, warn() {} }),
  );
  if (tempo === null || !grid) throw new FileError(path, `no pulse was found; ${cure}`);
  return { tempo, grid };
}
