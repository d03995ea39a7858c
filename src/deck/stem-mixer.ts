import { invalid } from '../check/invalid.js';
import { checkKeys, unknownName } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { DeckPlayer } from './deck-player.js';
import { pulseOf } from './leader.js';
import { beatsIn, type Quantum, timeOfPhase } from './motion/pulse.js';
import type { Move } from './motion/score.js';

/** The level of one stem. */
export interface StemLevel {
  /** From 0 to 4. */
  readonly gain: number;
  readonly mute: boolean;
}

/** Options of `setStem`. */
export interface StemChange extends Partial<StemLevel> {
  /** `'now'`, or the quantum at whose next start in this song the change is heard, such as `'bar'`. Default `'now'`. */
  at?: 'now' | Quantum;
}

/** The levels of a track's stems, as last asked for. */
export class StemMixer {
  readonly #deck: AudioSync;
  readonly #levels: Map<string, StemLevel>;

  constructor(deck: AudioSync, names: Iterable<string>) {
    this.#deck = deck;
    this.#levels = new Map([...names].map((name) => [name, { gain: 1, mute: false }]));
  }

  get levels(): Record<string, StemLevel> {
    return Object.fromEntries([...this.#levels].flatMap(([name, level]) => (name ? [[name, { ...level }]] : [])));
  }

  get gains(): Float64Array {
    return Float64Array.from(this.#levels.values(), ({ gain, mute }) => (mute ? 0 : gain));
  }

  set(name: string, change: StemChange, player: DeckPlayer | undefined): void {
    const names = Object.keys(this.levels);
    if (!names.length) throw invalid('src', '{ stems } for setStem() to work', this.#deck.src);
    if (!names.includes(name)) throw unknownName('src.stems', String(name), names);
    checkKeys('setStem()', change, ['gain', 'mute', 'at']);
    const old = this.#levels.get(name) as StemLevel;
    const { gain = old.gain, mute = old.mute, at = 'now' } = change;
    checkOptional('mute', mute, 'boolean');
    const quantum = at === 'now' ? 0 : beatsIn(at, this.#deck.grid);
    this.#levels.set(name, { gain: checkNumber('gain', gain, 0, 4), mute });

    const index = [...this.#levels.keys()].indexOf(name);
    const move: Move = ({ gains }) => ({ gains: gains.with(index, mute ? 0 : gain) });
    player?.score.order(`stem ${index}`, {
      move,
      when: (playhead, after) => {
        const pulse = quantum ? pulseOf(this.#deck) : undefined;
        return (pulse && timeOfPhase({ ...pulse, playhead }, after, 0, quantum)) ?? after;
      },
    });
    player?.move();
  }
}
