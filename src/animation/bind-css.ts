import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { momentAt } from '../time/beat-grid.js';
import { type BeatSource, follow } from './follow.js';

/** Options of `bindCss`. */
export interface BindCssOptions {
  /** Real ms by which the picture is made later, or earlier if negative. Default 0. */
  offset?: number;
}

/**
 * Keeps `--beat`, `--beat-phase`, `--bar`, `--bar-phase`, `--beat-in-bar` and `--tempo` current on an element.
 * Returns the function that stops it, leaving the last values in place.
 */
export function bindCss(sync: BeatSource, element: Element, options: BindCssOptions = {}): () => void {
  checkKeys('bindCss()', options, ['offset']);
  const style = (element as HTMLElement)?.style;
  if (!style) throw invalid('The target', 'an element', element);
  return follow(sync, options.offset ?? 0, (grid, path) => {
    const moment = momentAt(grid, path(0));
    const { beat, phase, bar, barPhase, beatInBar } = moment;
    // A listener that has lost the pulse keeps its last grid, but has no tempo.
    const tempo = sync.now().tempo && moment.tempo;
    const values = { beat, 'beat-phase': phase, bar, 'bar-phase': barPhase, 'beat-in-bar': beatInBar, tempo };
    for (const [name, value] of Object.entries(values)) style.setProperty(`--${name}`, `${value}`);
    return 0;
  });
}
