import type { Drum } from '../analysis/types.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { momentAt } from '../time/beat-grid.js';
import { type BeatSource, follow } from './follow.js';

/** Options of `bindCss`. */
export interface BindCssOptions {
  /** Real ms by which the picture is made later, or earlier if negative. Default 0. */
  offset?: number;
}

function detailsAt(source: BeatSource, position: number): Record<string, number> {
  const { details, state } = source as Partial<AudioSync>;
  // A pause would otherwise hold a flash at whatever it had got to.
  const level = (drum: Drum): number => (details && state === 'playing' ? details.levelAt(drum, position) : 0);
  return { energy: details?.at(position).energy ?? 0, kick: level('kick'), snare: level('snare'), hat: level('hat') };
}

/**
 * Keeps `--beat`, `--beat-phase`, `--bar`, `--bar-phase`, `--beat-in-bar` and `--tempo` current on an element, and with the
 * settings `sections` and `hits`, `--energy` and the decaying `--kick`, `--snare` and `--hat`.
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
    for (const [name, value] of Object.entries({ ...values, ...detailsAt(sync, moment.position) }))
      style.setProperty(`--${name}`, `${value}`);
    return 0;
  });
}
