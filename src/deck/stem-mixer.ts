import { invalid } from '../check/invalid.js';
import { checkKeys, unknownName } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { DeckPlayer } from './deck-player.js';
import type { DeckPlanner, Move, Order } from './motion/deck-planner.js';
import { beatsIn, type Quantum } from './motion/quantum.js';
import { type DeckState, playingRate, type StemLevel } from './motion/state.js';
import { timeOfSyncPoint } from './motion/sync-point.js';

/** One stem of a song. */
export interface Stem extends StemLevel {
  /** The colour that a stems file gives it, such as `'#009E73'`. */
  readonly color?: string;
}

/** Options of `setStem`. */
export interface StemChange extends Partial<StemLevel> {
  /** `'now'`, or the quantum at whose next start in this song the change is heard, such as `'bar'`. Default `'now'`. */
  at?: 'now' | Quantum;
}

/** What a stem is called, and how it is drawn. A song that is one file has one stem, named `''`. */
export interface StemLabel {
  readonly name: string;
  readonly color?: string;
}

const CONTROLS = ['gain', 'mute'] as const;

type Mix = Pick<DeckState, 'levels' | 'gains'>;

function mixOf(levels: readonly StemLevel[]): Mix {
  return { levels, gains: Float64Array.from(levels, ({ gain, mute }) => (mute ? 0 : gain)) };
}

/** The levels of a song's stems, as last asked for. Each stem's gain and its mute wait for their moments separately. */
export class StemMixer {
  readonly #deck: AudioSync;
  readonly #labels: readonly StemLabel[];
  #levels: readonly StemLevel[];

  constructor(deck: AudioSync, labels: readonly StemLabel[]) {
    this.#deck = deck;
    this.#labels = labels;
    this.#levels = labels.map(() => ({ gain: 1, mute: false }));
  }

  get stems(): Record<string, Stem> {
    const entries = this.#labels.map(({ name, ...look }, i) => [name, { ...this.#levels[i], ...look }] as const);
    return Object.fromEntries(entries.filter(([name]) => name));
  }

  /** The levels with nothing left waiting. */
  get mix(): Mix {
    return mixOf(this.#levels);
  }

  set(name: string, change: StemChange, player: DeckPlayer | undefined): void {
    const index = this.#indexOf(name);
    checkKeys('setStem()', change, ['gain', 'mute', 'at']);
    const { gain = this.#levels[index].gain, mute = this.#levels[index].mute, at = 'now' } = change;
    checkOptional('mute', mute, 'boolean');
    const quantum = at === 'now' ? 0 : beatsIn(at, this.#deck.grid);
    const level = { gain: checkNumber('gain', gain, 0, 4), mute };
    this.#levels = this.#levels.with(index, level);

    player?.together((audioTime) => {
      const waits = quantum > 0 && playingRate(player.planner.stateAt(audioTime)) > 0;
      const when: Order['when'] = (playhead, after) => {
        const { grid } = this.#deck;
        return waits && grid ? timeOfSyncPoint({ grid, playhead, factor: 1 }, after, { quantum, phase: 0 }) : after;
      };
      for (const control of CONTROLS.filter((each) => change[each] !== undefined)) {
        const move: Move = ({ levels }) => mixOf(levels.with(index, { ...levels[index], [control]: level[control] }));
        player.planner.order(`${control} of stem ${index}`, { when, move });
      }
      player.move();
    });
  }

  /** Withdraws the changes that are waiting, and returns the move that makes them at once. */
  hurry(planner: DeckPlanner): Move {
    for (const index of this.#levels.keys())
      for (const control of CONTROLS) planner.order(`${control} of stem ${index}`);
    return () => this.mix;
  }

  #indexOf(name: string): number {
    const names = Object.keys(this.stems);
    if (!names.length && this.#deck.state === 'loading') {
      throw new Error("A file's stems are not known until it is loaded; await deck.ready first");
    }
    if (!names.length) throw invalid('src', '{ stems } or a .stem.mp4 file for setStem() to work', this.#deck.src);
    if (!names.includes(name)) throw unknownName('src.stems', String(name), names);
    return this.#labels.findIndex((label) => label.name === name);
  }
}
