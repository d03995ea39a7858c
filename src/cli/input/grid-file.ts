import { textOfBytes } from '../../check/text.js';
import type { ImportOptions } from '../../maps/index.js';
import { BeatGrid } from '../../time/beat-grid.js';
import type { GridJSON } from '../../time/grid-data.js';
import { NO_PULSE } from '../output/formats.js';
import { decodeText, parseJson, readBytes } from './text.js';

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

/** Reads any file that `importGrid` takes. JSON has a reader of its own, which takes comments and names a fault's line. */
export async function readGridFile(path: string, options: ImportOptions): Promise<BeatGrid> {
  const bytes = await readBytes(path);
  const opening = textOfBytes(bytes.subarray(0, 4096)).replace(/^[ \t]*(\/\/|# |```).*/gm, '');
  if (/^[\s\u200b]*\{/.test(opening)) return parseGridFile(decodeText(bytes));
  return (await import('../../maps/index.js')).importGrid(bytes, options);
}
