import type { BeatGrid } from '../../time/beat-grid.js';
import { type Loop, positionAlong } from '../../time/segment.js';
import type { Order } from './deck-planner.js';
import { type MovingGrid, playingRateOn, spanAt } from './moving-grid.js';
import { countAt, pastNearest, unitsOf, wrap } from './quantum.js';
import { type DeckState, notPastEnd, playingRate, rateRange } from './state.js';

/** The follower's rate is chosen anew this often (s), on multiples of it, so that planning twice gives one plan. */
const STEP = 0.05;
/** An error (ms) beyond this is mended by a jump; a smaller one, by the rate. */
const JUMP_ERROR = 25;
/** The beats of live music are estimates. An error (ms) may be this large, and is mended over this many seconds. */
const ROUGH = { jumpError: 100, settling: 1 };
/** An error (ms) below this is left alone, so that steady tempos give a steady rate. */
const DEAD_ERROR = 0.02;
/** The most by which the rate leaves the leader's tempo to mend an error. */
const MAX_CORRECTION = 0.03;
/** A loop that is within this many beats of a whole number of units counts as one, since its ends are rounded. */
const LOOP_ROUNDING = 0.01;
/** A change of rate, tempo or position that is smaller than this is only rounding, and is not made. */
const NO_CHANGE = 1e-12;

/** A leader that is really playing, at one moment, in the follower's beats. */
interface Reading {
  /** As it is heard, with any bend. */
  readonly tempo: number;
  /** Without the bend. */
  readonly steadyTempo: number;
  readonly count: number;
  /** The largest unit, in beats, in which phase can be kept with it. See `unitOf`. */
  readonly unit: number;
}

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

/**
 * The largest part of a quantum, in beats, that goes evenly into a loop, or 0 if none does. A loop of one beat, for
 * example, can stay on the leader's beats but not on its bars.
 */
function unitOf(grid: BeatGrid, loop: Loop | undefined, quantum: number): number {
  if (!loop || !quantum) return quantum;
  const beats = grid.beatAt(loop.to) - grid.beatAt(loop.from);
  return unitsOf(grid, quantum).find((unit) => Math.abs(pastNearest(beats, unit)) < LOOP_ROUNDING) ?? 0;
}

/** The rate at which a deck has a tempo, or the nearest that it can play at. */
export function rateFor(tempo: number, own: BeatGrid, { position, sound }: DeckState): number {
  return clamp(tempo / own.at(position).tempo, ...rateRange(sound.keepPitch));
}

/** Keeps a deck with the grid `own` at a leader's tempo and, unless `quantum` (in beats) is 0, in phase with it. */
export class Lock {
  /** Undefined while the leader has no song or no grid. */
  readonly #leader: MovingGrid | undefined;
  readonly #own: BeatGrid;
  readonly #quantum: number;

  constructor(leader: MovingGrid | undefined, own: BeatGrid, quantum: number) {
    this.#leader = leader;
    this.#own = own;
    this.#quantum = quantum;
  }

  /** Steers up to the audio time `horizon`. */
  order(horizon: number): Order {
    return {
      repeats: true,
      when: (_playhead, after) => (after < horizon ? nextStep(after) : Infinity),
      move: (state, audioTime) => {
        const reading = this.#read(audioTime);
        const change = reading ? this.#chase(state, audioTime, reading) : this.#hold(state, audioTime);
        const isSame = Object.entries(change).every(
          ([key, value]) => Math.abs(value - (state[key as keyof typeof change] ?? Infinity)) < NO_CHANGE,
        );
        return isSame ? undefined : change;
      },
    };
  }

  /** Undefined unless the leader is really playing then. */
  #read(audioTime: number): Reading | undefined {
    if (!this.#leader) return;
    const { grid, playhead, factor } = this.#leader;
    const span = spanAt(playhead, audioTime);
    if (playingRateOn(span) <= 0) return;
    const position = positionAlong(span, audioTime);
    const tempo = grid.at(position).tempo * factor;
    return {
      tempo: tempo * span.rate,
      steadyTempo: tempo * playingRateOn(span),
      count: countAt(grid, position) * factor,
      unit: unitOf(grid, span.loop, this.#quantum / factor) * factor,
    };
  }

  /** With a leader that is not playing, a deck that plays keeps its tempo. One at rest gets ready for the leader's. */
  #hold(state: DeckState, audioTime: number): Steering {
    const leader = state.playing ? undefined : this.#leader;
    const leaderTempo = leader
      ? leader.grid.at(leader.playhead.positionAt(audioTime)).tempo * leader.rate * leader.factor
      : state.leaderTempo;
    return leaderTempo ? { leaderTempo, rate: rateFor(leaderTempo, this.#own, state) } : {};
  }

  /** Matches a leader that is playing: its tempo, and where it can its phase, by a jump or by a slight change of rate. */
  #chase(state: DeckState, audioTime: number, now: Reading): Steering {
    const own = this.#own;
    const step = nextStep(audioTime) - audioTime;
    const then = this.#read(audioTime + step);
    const tempoOnly = { leaderTempo: now.steadyTempo, rate: rateFor(now.tempo, own, state) };
    const isFree = playingRate(state) > 0 && state.bend === 1;
    // A tempo that is out of reach would be chased by jump after jump.
    const isInReach = tempoOnly.rate === now.tempo / own.at(state.position).tempo;
    const unit = Math.min(now.unit, then?.unit ?? 0, unitOf(own, state.loop, this.#quantum));
    if (!then || !isFree || !isInReach || !unit) return tempoOnly;

    const later = (position: number, beats: number): number => own.positionOf(own.beatAt(position) + beats);
    const inPhase = (position: number, { count }: Reading): number =>
      later(position, pastNearest(count - countAt(own, position), unit));
    const { jumpError, settling } = this.#leader?.isRough ? ROUGH : { jumpError: JUMP_ERROR, settling: step };

    let { position } = state;
    const aligned = inPhase(position, now);
    if (Math.abs(aligned - position) > jumpError) {
      // There is nothing to hear before the start of the song, unless a count-in is under way.
      position = withinLoop(state, aligned);
      if (position < 0 && state.position >= 0) position = later(position, unit);
      position = notPastEnd(state, position);
    }

    const matched = rateFor(now.tempo, own, { ...state, position });
    const reached = position + step * 1000 * matched;
    const error = inPhase(reached, then) - reached;
    const most = MAX_CORRECTION * matched;
    const correction = Math.abs(error) < DEAD_ERROR ? 0 : clamp(error / settling / 1000, -most, most);
    return { ...tempoOnly, position, rate: clamp(matched + correction, ...rateRange(state.sound.keepPitch)) };
  }
}

/** What following may change. */
type Steering = { position?: number; rate?: number; leaderTempo?: number };

/** The next multiple of `STEP`. A time that rounding has left just short of one counts as on it. */
function nextStep(after: number): number {
  return (Math.floor(after / STEP + 1e-6) + 1) * STEP;
}

/** Keeps a jump to `target` from leaving the loop that the deck is in, or from passing the one that it is coming to. */
function withinLoop({ loop, position }: DeckState, target: number): number {
  const leaves = loop && (target >= loop.to || (target < loop.from && position >= loop.from));
  return leaves ? loop.from + wrap(target - loop.from, loop.to - loop.from) : target;
}
