import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject, checkOptional } from '../check/values.js';
import { outputClockOf } from '../clock/output-clock.js';
import type { TimeSource } from '../clock/time-view.js';
import { isListening } from '../loading/source.js';
import { AudioSync } from '../sync/audio-sync.js';
import { BeatGrid } from '../time/beat-grid.js';
import { Playhead } from '../time/playhead.js';
import { checkTempo } from '../time/tempo.js';
import type { MovingGrid } from './motion/moving-grid.js';
import { checkQuantum, type Quantum } from './motion/quantum.js';

/** A tempo and a phase from outside, such as from a MIDI clock. Call `follow` again whenever it changes. */
export interface OutsidePulse {
  /** Quarter notes a minute. */
  tempo: number;
  /** The fractional beat, counted from a downbeat, that is heard at `timeStamp`. Without it only the tempo is followed. */
  beat?: number;
  /** A `performance.now()` time. Default: now. */
  timeStamp?: number;
}

/** A listener from `beatlock/live`. */
export interface LiveLeader extends TimeSource {
  readonly tempo: number | null;
}

/** What a deck can follow. */
export type Leader = AudioSync | OutsidePulse | LiveLeader;

/** Options of `follow`. */
export interface FollowOptions {
  /** `'beat'` matches tempo and phase, and `'tempo'` only the tempo. Default `'beat'`. */
  by?: 'beat' | 'tempo';
  /** Sets the deck's `quantum`. Default: as it is, or `'beat'` if there is none. */
  quantum?: Quantum;
  /** Plays at half or double the leader's tempo, if that is nearer the song's own. Default false. */
  halfOrDouble?: boolean;
}

/** Half or double is chosen again only if the tempo of the leader's grid moves by more than this many octaves. */
const SAME_TEMPO = 0.1;

/** The playhead of an outside pulse starts this long (s) before its time stamp, which may be in the future. */
const RUN_UP = 1000;

const isTimeSource = (leader: object): leader is TimeSource => 'timeView' in leader && 'on' in leader;

/** The grid of a sync, in motion. Undefined while it has no grid or no player. */
export function movingGridOf(sync: AudioSync): MovingGrid | undefined {
  const view = sync.timeView();
  if (!view?.grid) return;
  const isRough = isListening(sync.src);
  return { grid: view.grid, playhead: view.playhead, rate: sync.rate, factor: 1, isRough };
}

/** The beat that a listener hears, in the time of `context`. Undefined before it has heard one. */
function movingGridOfListener(listener: TimeSource, context: AudioContext): MovingGrid | undefined {
  const view = listener.timeView(context);
  if (!view?.grid) return;
  // A listener's `offset` corrects for its microphone, so it moves the beats themselves.
  const timeStamp = performance.now();
  const offset = outputClockOf(context).heardAt(timeStamp) - view.audioTimeAt(timeStamp);
  return { grid: view.grid, playhead: (view.playhead as Playhead).shifted(offset), rate: 1, factor: 1, isRough: true };
}

function movingGridOfPulse(leader: OutsidePulse, context: AudioContext): MovingGrid {
  checkKeys('The leader', leader, ['tempo', 'beat', 'timeStamp']);
  const { tempo, beat = 0, timeStamp = performance.now() } = leader;
  const grid = BeatGrid.constant({ tempo: checkTempo("The leader's tempo", tempo) });
  const audioTime = outputClockOf(context).heardAt(checkNumber('timeStamp', timeStamp));
  const position = grid.positionOf(checkNumber('beat', beat)) - RUN_UP * 1000;
  return { grid, playhead: new Playhead([{ audioTime: audioTime - RUN_UP, position, rate: 1 }]), rate: 1, factor: 1 };
}

/** A leader and the way in which it is followed, both checked. */
export class Following {
  readonly leader: Leader;
  readonly byBeat: boolean;
  readonly #halfOrDouble: boolean;
  readonly #read: () => MovingGrid | undefined;
  /** Chosen once for each pair of songs, so that a leader that speeds up does not make it flip. */
  #choice: { own: BeatGrid; leaderTempo: number; factor: number } | undefined;

  constructor(leader: Leader, options: FollowOptions, context: AudioContext) {
    checkObject('The leader', leader);
    checkKeys('follow()', options, ['by', 'quantum', 'halfOrDouble']);
    const { by = 'beat', quantum = 'beat', halfOrDouble = false } = options;
    if (by !== 'beat' && by !== 'tempo') throw invalid('by', "'beat' or 'tempo'", by);
    checkOptional('halfOrDouble', halfOrDouble, 'boolean');
    checkQuantum(quantum);
    this.leader = leader;
    this.#halfOrDouble = halfOrDouble;
    this.byBeat = by === 'beat';
    if (leader instanceof AudioSync) this.#read = () => movingGridOf(leader);
    else if (isTimeSource(leader)) this.#read = () => movingGridOfListener(leader, context);
    else {
      const moving = movingGridOfPulse(leader, context);
      this.#read = () => moving;
      this.byBeat &&= leader.beat !== undefined;
    }
  }

  /** Calls back whenever the leader's beats move, and returns the function that ends that. */
  onChange(listener: () => void): () => void {
    return isTimeSource(this.leader) ? this.leader.on('change', listener) : () => {};
  }

  /** The leader as it is now, for a follower with the grid `own`. Undefined while it has no grid or no player. */
  read(own: BeatGrid): MovingGrid | undefined {
    const moving = this.#read();
    if (!moving || !this.#halfOrDouble) return moving;
    const leaderTempo = moving.grid.tempo;
    if (this.#choice?.own !== own || Math.abs(Math.log2(leaderTempo / this.#choice.leaderTempo)) > SAME_TEMPO) {
      const octaves = Math.round(Math.log2(own.tempo / leaderTempo / moving.rate));
      this.#choice = { own, leaderTempo, factor: 2 ** Math.max(-1, Math.min(1, octaves)) };
    }
    return { ...moving, factor: this.#choice.factor };
  }
}
