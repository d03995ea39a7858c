import { type Change, loopAfter } from '../playback/player.js';
import type { Jump } from '../time/foresee.js';
import { Playhead } from '../time/playhead.js';
import type { Arrival, Loop } from '../time/segment.js';

/**
 * A position at which a followed player has to be commanded: a loop's end, a seek that waited, or that of `stopAt`. The
 * player is sent on to `to`, unless it ends there.
 */
export interface Turn {
  readonly position: number;
  readonly arrival: Arrival;
  readonly to: number;
}

/** About how long (s) a player takes over a seek. */
const SEEK_TIME = 0.05;

/** The loop, the waiting jump and the end that have been set on a player that knows of none of them. */
export class Route {
  /** The first turn ahead, if any. */
  turn: Turn | undefined;
  #loop: Loop | undefined;
  #jump: Jump | undefined;
  #end: number | undefined;

  /** Takes in a change. Call `aim` once the position is known. */
  apply(change: Change): void {
    this.#loop = loopAfter(change, this.#loop);
    this.#jump = change.jump ?? (change.position === undefined ? this.#jump : undefined);
    if (change.end !== undefined) this.#end = change.end ?? undefined;
  }

  /** Takes in that a turn has been made. */
  pass({ arrival, to }: Turn): void {
    const loop = this.#loop;
    if (arrival === 'loop' && loop) this.apply({ loop: { ...loop, wraps: loop.wraps - 1 } });
    else this.apply(arrival === 'end' ? { position: 0, end: null } : { position: to });
  }

  /**
   * A playhead that runs up to the turn, with a guess at what comes after it, for those who look far ahead. The guess is
   * never delivered, since the turn is made first and replaces it.
   */
  foresee(playhead: Playhead): Playhead {
    const [run, last] = playhead.segments.slice(-2);
    const [turn, loop] = [this.turn, this.#loop];
    if (!turn || turn.arrival === 'end' || !run.rate || last?.rate !== 0 || last.position !== turn.position)
      return playhead;
    const endless = turn.arrival === 'loop' && loop?.wraps === Infinity ? loop : undefined;
    const guess = { audioTime: last.audioTime + SEEK_TIME, position: turn.to, rate: run.rate, loop: endless };
    return new Playhead([...playhead.segments, guess]);
  }

  /** Finds the first turn from a position on. */
  aim(position: number, duration: number): void {
    const [loop, jump, end] = [this.#loop, this.#jump, this.#end];
    const turns: Turn[] = [];
    if (end !== undefined && end >= position && end < duration) turns.push({ position: end, arrival: 'end', to: end });
    if (jump) {
      const [line, limit] = [jump.lineFrom(position), loop?.to ?? duration];
      const comesAfterWrap = loop && line > limit && (loop.wraps < Infinity || jump.lineFrom(loop.from) <= limit);
      if (!comesAfterWrap) turns.push({ position: Math.min(line, limit), arrival: 'seek', to: jump.to });
    }
    if (loop) turns.push({ position: loop.to, arrival: 'loop', to: loop.from });
    [this.turn] = turns.sort((a, b) => a.position - b.position);
  }
}
