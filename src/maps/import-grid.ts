import { checkKeys } from '../check/keys.js';
import { BeatGrid } from '../time/beat-grid.js';
import { gridOfFile } from './chart-file.js';
import { type MapText, onLine, TempoMapError } from './file.js';
import { type AudacityOptions, gridFromAudacity } from './labels/audacity.js';
import { open, unknownFormat } from './open.js';
import type { StepManiaOptions } from './stepmania/stepmania.js';
import { warner } from './warnings.js';

/** Options of `importGrid`. Each applies to its own formats, and is ignored for the others. */
export interface ImportOptions extends StepManiaOptions, AudacityOptions {}

/** A stored grid, or the one in a stored analysis. */
function storedGrid(text: string): BeatGrid {
  let data: Record<string, unknown>;
  try {
    data = JSON.parse(text.trim());
  } catch {
    return onLine(undefined, () => BeatGrid.fromJSON(text));
  }
  if (data.grid === null) throw new TempoMapError('This analysis found no pulse, so it has no grid');
  if (!data.grid && typeof data.version !== 'number' && !data.changes) throw unknownFormat();
  return onLine(undefined, () => BeatGrid.fromJSON(JSON.stringify(data.grid ?? data)));
}

/**
 * The grid of any file that `importChart` reads, of Audacity labels, or of a stored grid or analysis. The contents tell
 * which it is.
 *
 * @throws Rejects with a {@link TempoMapError} if the file would give wrong times, or if its charts differ in timing
 * and none is chosen.
 * @example
 * sync.grid = await importGrid(file);
 */
export async function importGrid(file: MapText | Blob, options: ImportOptions = {}): Promise<BeatGrid> {
  checkKeys('importGrid()', options, ['chart', 'every', 'signature', 'onWarning']);
  const { chart, ...labels } = options;
  const warn = warner(options);
  const opened = await open(file, false, warn);
  if (!('kind' in opened)) return gridOfFile(opened, chart, warn);
  return opened.kind === 'a stored grid' ? storedGrid(opened.text) : gridFromAudacity(opened.text, labels);
}
