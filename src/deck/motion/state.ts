import type { Motion, PlannedSegment } from '../../playback/planner.js';
import { type PitchOptions, STRETCH_RANGE } from '../pitch-options.js';

/** How a deck sounds, apart from where it is. */
export interface Sound extends Required<PitchOptions> {
  readonly keepPitch: boolean;
}

/** The level of one stem. */
export interface StemLevel {
  /** From 0 to 4. */
  readonly gain: number;
  readonly mute: boolean;
}

/** All that decides a deck's motion and sound from one moment on. Immutable. */
export interface DeckState extends Motion {
  readonly reverse: boolean;
  /** Whether reverse ends on getting to the start of the loop. */
  readonly turnAtLoopStart: boolean;
  /** While it follows: the tempo that it last took from its leader, which it holds while that is not playing. */
  readonly leaderTempo: number | undefined;
  /** A passing factor on the rate. */
  readonly bend: number;
  /** Whether the bend is heard as a change of pitch, even though pitch is otherwise kept. */
  readonly bendsPitch: boolean;
  /** The speed that a hand, a brake or momentum imposes, or undefined if the motor is in charge. */
  readonly platter: number | undefined;
  readonly slip: boolean;
  /** While slipping: where the song would be had it played straight on. */
  readonly slipPosition: number | undefined;
  readonly sound: Sound;
  /** One for each stem. */
  readonly levels: readonly StemLevel[];
  /** What the levels come to, in the form that the audio thread takes. */
  readonly gains: Float64Array;
}

/** A segment of a deck's playhead. */
export interface DeckSegment extends PlannedSegment<DeckState> {
  /** The audio time at which its state was set. */
  readonly stateTime: number;
  /** See `playingRate`. */
  readonly playingRate: number;
}

/** How a deck starts out. */
export const AT_REST = {
  playing: false,
  rate: 1,
  bend: 1,
  bendsPitch: false,
  platter: undefined,
  loop: undefined,
  repeat: false,
  slipPosition: undefined,
  turnAtLoopStart: false,
  leaderTempo: undefined,
};

/** The fastest that a deck goes, either way. */
export const MAX_SPEED = 20;

/** The rates that can be set. */
export function rateRange(keepPitch: boolean): readonly [min: number, max: number] {
  return keepPitch ? STRETCH_RANGE : [1 / 16, MAX_SPEED];
}

/** The speed at which the motor would drive it, signed. */
export function motorSpeed({ playing, rate, bend, reverse }: DeckState): number {
  return playing ? Math.min(rate * bend, MAX_SPEED) * (reverse ? -1 : 1) : 0;
}

/** Its speed, signed. */
export function speedOf(state: DeckState): number {
  return state.platter ?? motorSpeed(state);
}

/** The rate at which it is really playing, not counting a bend. 0 while it is paused, reversed, braked or scratched. */
export function playingRate({ playing, reverse, platter, rate }: DeckState): number {
  return playing && !reverse && platter === undefined ? rate : 0;
}

/** Where a jump that the deck makes by itself lands: at `target`, unless that would skip the end that `stopAt` has set. */
export function notPastEnd({ position, end = Infinity }: DeckState, target: number): number {
  return position <= end ? Math.min(target, end) : target;
}

/** `after`, with slipping begun if a loop, reverse or the platter has taken over since `before`, or ended if all are over. */
export function slipped(before: DeckState, after: DeckState): DeckState {
  const diverted = after.loop || after.reverse || after.platter !== undefined;
  if (after.slipPosition === undefined)
    return diverted && after.slip && after.playing ? { ...after, slipPosition: before.position } : after;
  return diverted ? after : { ...after, position: notPastEnd(after, after.slipPosition), slipPosition: undefined };
}

/** The ratio by which its pitch is changed, or undefined if that just follows the speed and needs no stretcher. */
export function pitchOf(state: DeckState): number | undefined {
  const { keepPitch, pitchShiftCents } = state.sound;
  const speed = Math.abs(motorSpeed(state));
  const natural = keepPitch ? (state.bendsPitch ? state.bend : 1) : speed;
  const pitch = natural * 2 ** (pitchShiftCents / 1200);
  return state.platter !== undefined || !speed || Math.abs(pitch / speed - 1) < 1e-9 ? undefined : pitch;
}
