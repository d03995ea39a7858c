import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkOptional } from '../check/values.js';
import { outputClockOf } from '../clock/output-clock.js';
import { AudioSync } from '../sync/audio-sync.js';
import { BeatGrid } from '../time/beat-grid.js';
import { Playhead } from '../time/playhead.js';
import { checkTempo } from '../time/tempo.js';
import { beatsIn, type Pulse, type Quantum } from './motion/pulse.js';

/** A tempo and a phase from outside, such as from a MIDI clock. Call `follow` again whenever it changes. */
export interface OutsidePulse {
  /** Quarter notes a minute. */
  tempo: number;
  /** The fractional beat, counted from a downbeat, that is heard at `timeStamp`. Without it only the tempo is followed. */
  beat?: number;
  /** A `performance.now()` time. Default: now. */
  timeStamp?: number;
}

/** What a deck can follow. */
export type Leader = AudioSync | OutsidePulse;

/** Options of `follow`. */
export interface FollowOptions {
  /** `'beat'` matches tempo and phase, and `'tempo'` only the tempo. Default `'beat'`. */
  by?: 'beat' | 'tempo';
  /** Sets the deck's `quantum`. Default: as it is, or `'beat'` if there is none. */
  quantum?: Quantum;
  /** Plays at half or double the leader's tempo, if that is nearer the song's own. Default false. */
  halfOrDouble?: boolean;
}

/** A checked leader. */
export class Following {
  readonly leader: Leader;
  readonly byBeat: boolean;
  readonly #halfOrDouble: boolean;
  readonly #outside: Omit<Pulse, 'factor'> | undefined;
  /** Chosen once for each pair of grids, so that a leader that speeds up does not make it flip. */
  #choice: { grids: BeatGrid[]; factor: number } | undefined;

  constructor(leader: Leader, options: FollowOptions, context: AudioContext) {
    checkKeys('follow()', options, ['by', 'quantum', 'halfOrDouble']);
    const { by = 'beat', quantum = 'beat', halfOrDouble = false } = options;
    if (by !== 'beat' && by !== 'tempo') throw invalid('by', "'beat' or 'tempo'", by);
    checkOptional('halfOrDouble', halfOrDouble, 'boolean');
    beatsIn(quantum, null);
    this.leader = leader;
    this.#halfOrDouble = halfOrDouble;
    this.byBeat = by === 'beat';
    if (leader instanceof AudioSync) return;

    checkKeys('The leader', leader, ['tempo', 'beat', 'timeStamp']);
    const { tempo, beat = 0, timeStamp = performance.now() } = leader;
    const grid = BeatGrid.constant({ tempo: checkTempo("The leader's tempo", tempo) });
    const audioTime = outputClockOf(context).heardAt(checkNumber('timeStamp', timeStamp));
    // Started well before, in case the time stamp is in the future.
    const position = grid.positionOf(checkNumber('beat', beat)) - 1e6;
    this.#outside = {
      grid,
      playhead: new Playhead([{ audioTime: audioTime - 1e3, position, rate: 1 }]),
      rate: 1,
    };
    this.byBeat &&= leader.beat !== undefined;
  }

  /** The leader as it is now, for a follower with the grid `own`. Undefined while it has no grid or no player. */
  pulse(own: BeatGrid): Pulse | undefined {
    const pulse = this.leader instanceof AudioSync ? pulseOf(this.leader) : this.#outside;
    if (!pulse) return;
    if (this.#choice?.grids[0] !== own || this.#choice.grids[1] !== pulse.grid) {
      const octaves = Math.round(Math.log2(own.tempo / pulse.grid.tempo / pulse.rate));
      const factor = this.#halfOrDouble ? 2 ** Math.max(-1, Math.min(1, octaves)) : 1;
      this.#choice = { grids: [own, pulse.grid], factor };
    }
    return { ...pulse, factor: this.#choice.factor };
  }
}

/** The grid of a sync, in motion. Undefined while it has no grid or no player. */
export function pulseOf(sync: AudioSync): Pulse | undefined {
  const view = sync.timeView();
  return view?.grid ? { grid: view.grid, playhead: view.playhead, rate: sync.rate, factor: 1 } : undefined;
}
