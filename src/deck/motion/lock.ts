import type { BeatGrid } from '../../time/beat-grid.js';
import { INSTANT, type Loop, positionAlong } from '../../time/segment.js';
import { countAt, type Pulse, wrap } from './pulse.js';
import type { Order } from './score.js';
import { type DeckState, rateRange } from './state.js';

/** The follower's rate is chosen anew this often (s), on multiples of it, so that planning twice gives one plan. */
const STEP = 0.05;
/** An error (ms) beyond this is mended by a jump; a smaller one, by the rate. */
const JUMP_ERROR = 25;
/** An error (ms) below this is left alone, so that steady tempos give a steady rate. */
const DEAD_ERROR = 0.02;
/** The most by which the rate leaves the leader's tempo to mend an error. */
const MAX_CORRECTION = 0.03;
/** A leader further than this from its own rate is being scratched or braked, and is not followed. */
const MAX_BEND = 0.35;

/** The most of a quantum that a loop is a whole number of, which is all that phase can be held to. 0 if there is none. */
function grainOf(grid: BeatGrid, loop: Loop | undefined, quantum: number): number {
  if (!loop) return quantum;
  const beats = grid.beatAt(loop.to) - grid.beatAt(loop.from);
  const fits = (part: number): boolean => part <= quantum && Math.abs(beats - part * Math.round(beats / part)) < 0.01;
  return [quantum, 1, 1 / 2, 1 / 4, 1 / 8].find(fits) ?? 0;
}

/** Keeps a deck with the grid `own` at a leader's tempo and, unless `quantum` (in beats) is 0, in phase with it. */
export class Lock {
  readonly #leader: Pulse;
  readonly #own: BeatGrid;
  readonly #quantum: number;

  constructor(leader: Pulse, own: BeatGrid, quantum: number) {
    this.#leader = leader;
    this.#own = own;
    this.#quantum = quantum;
  }

  /** Steers up to the audio time `horizon`. */
  order(horizon: number): Order {
    return {
      repeats: true,
      when: (_playhead, after) => (after < horizon ? nextStep(after) : Infinity),
      move: (state, audioTime) => this.#steer(state, audioTime),
    };
  }

  /** The leader's tempo and count, in the follower's beats, and whether the count is worth following. */
  #read(audioTime: number): { tempo: number; count: number; grain: number } {
    const { grid, playhead, rate, factor } = this.#leader;
    const [span] = playhead.spans(audioTime + 2 * INSTANT);
    const position = positionAlong(span, audioTime);
    const running = span.rate > 0 && Math.abs(span.rate / rate - 1) < MAX_BEND;
    return {
      tempo: grid.at(position).tempo * (running ? span.rate : rate) * factor,
      count: countAt(grid, position) * factor,
      grain: running ? grainOf(grid, span.loop, this.#quantum / factor) * factor : 0,
    };
  }

  #steer(state: DeckState, audioTime: number): Partial<DeckState> | undefined {
    const own = this.#own;
    const span = nextStep(audioTime) - audioTime;
    const [now, then] = [this.#read(audioTime), this.#read(audioTime + span)];
    const free = state.playing && !state.reverse && state.platter === undefined && state.bend === 1;
    const modulus = free ? Math.min(now.grain, then.grain, grainOf(own, state.loop, this.#quantum)) : 0;
    const nearest = (beats: number): number => (modulus ? wrap(beats + modulus / 2, modulus) - modulus / 2 : 0);
    const after = (position: number, beats: number): number => own.positionOf(own.beatAt(position) + beats);

    let { position } = state;
    const aligned = after(position, nearest(now.count - countAt(own, position)));
    if (Math.abs(aligned - position) > JUMP_ERROR) position = inside(state.loop, aligned);

    const matched = now.tempo / own.at(position).tempo;
    const reached = position + span * 1000 * matched;
    const error = after(reached, nearest(then.count - countAt(own, reached))) - reached;
    const most = MAX_CORRECTION * matched;
    const correction =
      Math.abs(error) < DEAD_ERROR || !modulus ? 0 : Math.max(-most, Math.min(most, error / span / 1000));
    const [min, max] = rateRange(state.sound.keepPitch);
    const rate = Math.max(min, Math.min(max, matched + correction));
    // A tempo that is out of reach would be chased by jump after jump.
    if (matched < min || matched > max) position = state.position;
    return position === state.position && Math.abs(rate - state.rate) < 1e-12 ? undefined : { position, rate };
  }
}

function nextStep(after: number): number {
  return (Math.floor(after / STEP + 1e-6) + 1) * STEP;
}

/** Keeps a jump from leaving a loop by its end. */
function inside(loop: Loop | undefined, position: number): number {
  return loop && position >= loop.to ? loop.from + wrap(position - loop.from, loop.to - loop.from) : position;
}
