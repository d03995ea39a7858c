import type { Drum } from '../analysis/types.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { momentAt } from '../time/beat-grid.js';
import { type BeatSource, keepDrawn } from './keep-drawn.js';

/** Options of `bindCss`. */
export interface BindCssOptions {
  /** Real ms by which the picture is made later, or earlier if negative, within ±2000. Default 0. */
  offset?: number;
}

function detailsAt(source: BeatSource, position: number): Record<string, number> {
  const { details, state } = source as Partial<AudioSync>;
  // A pause would otherwise hold a flash at whatever it had got to.
  const level = (drum: Drum): number => (details && state === 'playing' ? details.levelAt(drum, position) : 0);
  return { energy: details?.at(position).energy ?? 0, kick: level('kick'), snare: level('snare'), hat: level('hat') };
}

/**
 * Keeps these custom properties up to date on an element. It does no work while the song is not playing.
 *
 * | Property | Value |
 * |---|---|
 * | `--beat` | Quarter notes from the first beat, fractional |
 * | `--beat-phase`, `--bar-phase` | From 0 up to 1 through the quarter note, and through the bar |
 * | `--bar`, `--beat-in-bar` | Whole numbers from 1. A pickup is bar 0 |
 * | `--tempo` | Quarter notes a minute of song time, or 0 with no grid |
 * | `--energy` | With the setting `sections`: this beat's energy, from 0 to 1. Otherwise 0 |
 * | `--kick`, `--snare`, `--hat` | With the setting `hits`: the last stroke's strength, fading. 0 unless playing |
 *
 * A stroke's strength falls to about a third in each 100 ms of the song.
 *
 * @returns The function that stops it, leaving the last values in place.
 * @throws A `TypeError` if `element` is not an element, or a `TypeError` or `RangeError` for a bad option.
 * @example
 * bindCss(sync, element);
 * element.style.opacity = 'calc(1 - var(--beat-phase))';
 */
export function bindCss(sync: BeatSource, element: Element, options: BindCssOptions = {}): () => void {
  checkKeys('bindCss()', options, ['offset']);
  const style = (element as HTMLElement)?.style;
  if (!style) throw invalid('The target', 'an element', element);
  return keepDrawn(sync, options.offset ?? 0, (grid, positionIn) => {
    const moment = momentAt(grid, positionIn(0));
    const { beat, phase, bar, barPhase, beatInBar } = moment;
    // A listener that has lost the pulse keeps its last grid, but has no tempo.
    const tempo = sync.now().tempo && moment.tempo;
    const values = { beat, 'beat-phase': phase, bar, 'bar-phase': barPhase, 'beat-in-bar': beatInBar, tempo };
    for (const [name, value] of Object.entries({ ...values, ...detailsAt(sync, moment.position) }))
      style.setProperty(`--${name}`, `${value}`);
    return 0;
  });
}
