import { BeatGrid } from '../../time/beat-grid.js';
import type { GridJSON } from '../../time/grid-data.js';
import { NO_PULSE } from '../output/formats.js';
import { parseJson } from './text.js';

/** Reads a stored grid, or the line that `analyze --json` prints for one song. */
export function parseGridFile(text: string): BeatGrid {
  if (/^\s*\{"file":.*\n\{"file":/.test(text)) throw new Error('it holds the analyses of several songs; keep one line');
  const data = parseJson(text);
  const grid = typeof data === 'object' && data && 'grid' in data ? data.grid : data;
  if (data && grid === null) throw new Error(NO_PULSE);
  if (typeof grid !== 'object' || !grid || !('version' in grid)) {
    throw new TypeError(
      "this is not a grid, since it has no 'version'; make one with `beatlock analyze --format grid`",
    );
  }
  return BeatGrid.fromJSON(grid as GridJSON);
}
