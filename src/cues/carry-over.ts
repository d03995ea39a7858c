import type { Playhead } from '../time/playhead.js';
import { SEAM } from '../time/search.js';
import { INSTANT } from '../time/segment.js';
import type { Agenda } from './agenda.js';
import type { Cue } from './cue.js';
import type { CueSheet } from './cue-sheet.js';
import type { Mark } from './lay-out.js';
import type { Planned } from './plan.js';

/** A tick that a new grid moves by no more than this (song ms) is still the same tick. Any further, the count starts anew. */
const REACH = 2000;
/** How far back (s) a playhead remembers. */
const LOOK_BACK = 10;
/** A tick on the very start of a jump belongs after that jump, so playback is looked at up to this far (s) past it. */
const JUST_AFTER = 1e-6;

/** Ticks by their cue and their number in it, wherever they lie. */
class TickSet {
  readonly #numbers = new Map<Cue, Set<string>>();

  constructor(marks: readonly Mark[]) {
    for (const { cue, repeat, index } of marks) {
      this.#numbers.set(cue, (this.#numbers.get(cue) ?? new Set<string>()).add(`${repeat} ${index}`));
    }
  }

  has({ cue, repeat, index }: Mark): boolean {
    return !!this.#numbers.get(cue)?.has(`${repeat} ${index}`);
  }
}

/** The song position from which playback has run unbroken, at an audio time, looking back as far as `since`. */
function unbrokenFrom(playhead: Playhead, since: number, audioTime: number): number {
  let start = Infinity;
  let reached = Infinity;
  for (const { from, to } of playhead.runs(since, audioTime)) {
    if (Math.abs(from - reached) >= SEAM) start = from;
    reached = to;
  }
  return start;
}

/** What a change of grid in mid-play carries over, so that a tick which it moves across the playhead still comes once. */
export class CarryOver {
  /** The ticks that were still to come, and now lie behind the playhead. */
  readonly #owed: Mark[];
  /** The ticks that have been played, and now lie ahead of it. */
  readonly #played: Mark[];
  readonly #playedSet: TickSet;
  readonly #position: number;
  #audioTime: number;

  /** The sheet changes from `old` to `next` as `playhead` passes `position`, at `audioTime`. */
  constructor(
    old: CueSheet,
    next: CueSheet,
    playhead: Playhead,
    audioTime: number,
    position: number,
    last?: CarryOver,
  ) {
    const behind = Math.max(position - REACH, unbrokenFrom(playhead, audioTime - LOOK_BACK, audioTime));
    const stillAhead = last ? last.#stillAhead(playhead, audioTime) : [];
    const played = new TickSet([...old.between(Math.min(behind, position), position), ...stillAhead]);
    const coming = new TickSet([...old.between(position, position + REACH)]);
    this.#owed = [...next.between(position - REACH, position)].filter((mark) => coming.has(mark) && !played.has(mark));
    this.#played = [...next.between(position, position + REACH)].filter((mark) => played.has(mark));
    this.#playedSet = new TickSet(this.#played);
    this.#position = position;
    this.#audioTime = audioTime;
  }

  /** Puts the ticks that are owed just before the time `from`, so that planning again from there does not remove them. */
  addOwed(agenda: Agenda, from: number): void {
    for (const mark of this.#owed) agenda.insert({ time: from - INSTANT, mark });
  }

  /** Whether an item is a tick that has been played already. After a jump it is due again. */
  repeats({ mark, time, due = time }: Planned, playhead: Playhead): boolean {
    return !!mark && this.#playedSet.has(mark) && this.#holds(playhead, due + JUST_AFTER);
  }

  /** Takes in an adjustment of the clock. */
  shift(seconds: number): void {
    this.#audioTime += seconds;
  }

  #stillAhead(playhead: Playhead, audioTime: number): Mark[] {
    return this.#holds(playhead, audioTime) ? this.#played : [];
  }

  /** Whether playback has not jumped between the change and `audioTime`. */
  #holds(playhead: Playhead, audioTime: number): boolean {
    let reached = this.#position;
    for (const { from, to } of playhead.runs(this.#audioTime, audioTime)) {
      if (Math.abs(from - reached) >= SEAM) return false;
      reached = to;
    }
    return true;
  }
}
