import type { Workspace } from '../kernels/workspace.js';
import type { TempoRange } from '../types.js';
import type { Activation } from './activation.js';
import type { Attacks } from './attacks.js';
import { mapInSlices } from './curves.js';
import { keepsTo } from './steadiness.js';
import { alignToAttacks, beatsOn, bestPhase, fitLine, type Line } from './straight-grid.js';
import { trackBeats } from './track.js';
import { evenOut, type Tracked, usualPeriod } from './tracked.js';

/** What the beats are chosen from, and where the choosing is done. */
export interface Clues {
  activation: Activation;
  attacks: Attacks;
  space: Workspace;
  /** See `Evidence.tempo`. */
  tempo: Float32Array;
}

/** Beats in ms, and their usual length. */
export interface Pulse {
  beats: number[];
  period: number;
  steady: boolean;
}

/** A pulse is reported only if this many beats have this strength. In noise the network hears none that strong. */
const FEWEST_BEATS = 4;
const FAINTEST = 0.25;
/** Two tracked beats that settle closer than this have climbed the same bump. Snapping cannot close such a gap. */
const CLOSEST_MS = 100;
/** A tempo that is outside the range by less than this ratio is its end, measured imperfectly. */
const ROUNDING = 2e-4;
/** A whole frame of the shortest beat, as a ratio: the tracker cannot reach a tempo this far outside its range. */
const SPILL = 1.15;

function* track({ activation, attacks, space, tempo }: Clues, range: Required<TempoRange>): Generator<void, Tracked> {
  const [start, end] = attacks.span;
  const frames = yield* trackBeats(space, activation.odds, tempo, range);
  const times: number[] = [];
  for (const ms of yield* mapInSlices(frames, (frame) => activation.centreNear(frame))) {
    if (ms > start && ms < end && ms > (times.at(-1) ?? -Infinity) + CLOSEST_MS) times.push(ms);
  }
  return { times, strengths: times.map((ms) => activation.strengthAt(ms)) };
}

function straight(line: Line, { span }: Attacks): Pulse {
  return { beats: beatsOn(line, span), period: line.period, steady: true };
}

/** One straight grid if the music keeps to it, or else beats that follow it. */
function* follow(clues: Clues, range: Required<TempoRange>): Generator<void, Pulse | undefined> {
  const { activation, attacks } = clues;
  const tracked = yield* track(clues, range);
  if (tracked.strengths.filter((strength) => strength > FAINTEST).length < FEWEST_BEATS) return undefined;
  const line = yield* alignToAttacks(yield* fitLine(tracked, activation.curve), attacks);
  if (yield* keepsTo(line, tracked, attacks)) return straight(line, attacks);
  // Next to an edit the network may doubt a beat that is a plain click, and evening out would move it.
  const clickReach = usualPeriod(tracked) / 5;
  const beats = yield* mapInSlices(evenOut(tracked), (ms) => attacks.snap(attacks.ontoClick(ms, clickReach)));
  return { beats, period: usualPeriod({ ...tracked, times: beats }), steady: false };
}

/** The pulse, at a tempo within the range, or undefined if there is none. */
export function* findPulse(clues: Clues, range: Required<TempoRange>): Generator<void, Pulse | undefined> {
  const { minTempo, maxTempo } = range;
  const held = (period: number): number => Math.min(60_000 / minTempo, Math.max(60_000 / maxTempo, period));
  const fits = ({ period }: Pulse): boolean => Math.abs(held(period) / period - 1) < ROUNDING;
  let pulse = yield* follow(clues, range);
  if (!pulse) return undefined;
  // The tracker counts in whole frames, so it can settle on a tempo that is just outside the range.
  if (!fits(pulse) && maxTempo / minTempo > SPILL) {
    const tooFast = pulse.period < held(pulse.period);
    const inner = tooFast ? { minTempo, maxTempo: maxTempo / SPILL } : { minTempo: minTempo * SPILL, maxTempo };
    pulse = (yield* follow(clues, inner)) ?? pulse;
  }
  const period = held(pulse.period);
  if (!fits(pulse)) return straight(yield* bestPhase(clues.activation.curve, period), clues.attacks);
  return pulse.steady ? straight({ origin: pulse.beats[0], period }, clues.attacks) : { ...pulse, period };
}
