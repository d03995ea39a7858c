// What the changes that the transport asks for mean to a planner. Plain songs and decks share them.
import { type Jump, timeOfJump } from '../time/foresee.js';
import { Playhead } from '../time/playhead.js';
import type { Motion, Order, Planner } from './planner.js';
import { type Change, loopAfter, targetOf } from './player.js';

/** The settings that a change leaves in force, which outlast a pause. */
export function settingsAfter(change: Change, state: Motion): Pick<Motion, 'rate' | 'repeat' | 'end'> {
  const { rate = state.rate, repeat = state.repeat, end = state.end } = change;
  return { rate, repeat, end: end ?? undefined };
}

/** Where a change leaves the song, and in which loop. */
export function placeAfter(change: Change, { position, loop }: Motion): Pick<Motion, 'position' | 'loop'> {
  return { position: targetOf(change, position) ?? position, loop: loopAfter(change, loop) };
}

/** The state after a start that was due at `startAt`. If `audioTime` is later, it joins in where it would have got to. */
export function started<State extends Motion>(
  planner: Planner<State>,
  state: State,
  startAt: number,
  audioTime: number,
): State {
  const playing = { ...state, playing: true };
  const { position, loop } = new Playhead(planner.segmentsOf(playing, startAt)).continuedAt(audioTime);
  return { ...playing, position, loop };
}

/** The order for a jump on the next line of the grid. */
export function jumpOrder(planner: { readonly duration: number }, jump: Jump): Order<Motion> {
  return {
    when: (playhead, after) => timeOfJump(playhead, after, jump, planner.duration),
    move: (state) => placeAfter({ position: jump.to }, state),
    arrival: 'seek',
  };
}
