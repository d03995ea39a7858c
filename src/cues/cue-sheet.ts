import { checkNumber } from '../check/values.js';
import { countWhile, EPSILON } from '../time/search.js';
import type { Cue } from './cue.js';
import { Heap } from './heap.js';
import { type LaidCue, type Layout, layOut, type Mark } from './lay-out.js';

const MAX_CUES = 100_000;

interface Upcoming {
  readonly mark: Mark;
  /** Its cue's place in the sheet. */
  readonly order: number;
}

/**
 * The cues of one song on one grid, merged into one sequence of ticks.
 * Reading on from where the last read stopped touches only the cues that are under way; a jump scans them all once.
 */
export class CueSheet {
  readonly layout: Layout;
  /** The longest `lead` that any of its cues has had, in seconds. */
  lead: number;
  /** In order of start. */
  readonly #cues: LaidCue[];
  /** The next tick of each cue that is under way. */
  readonly #upcoming = new Heap<Upcoming>((a, b) => {
    const gap = a.mark.position - b.mark.position;
    return Math.abs(gap) < EPSILON ? a.order < b.order : gap < 0;
  });
  /** How many cues have been looked at since the last jump. */
  #admitted = 0;
  /** Where the last read stopped. NaN makes the next one start afresh. */
  #cursor = Number.NaN;

  constructor(cues: readonly Cue[], layout: Layout) {
    checkNumber('The number of cues', cues.length, 0, MAX_CUES);
    this.layout = layout;
    this.lead = cues.reduce((most, { lead = 0 }) => Math.max(most, lead), 0);
    this.#cues = cues.flatMap((cue) => layOut(cue, layout) ?? []).sort((a, b) => a.start - b.start);
  }

  add(cue: Cue): void {
    checkNumber('The number of cues', this.#cues.length + 1, 0, MAX_CUES);
    const laid = layOut(cue, this.layout);
    if (!laid) return;
    this.lead = Math.max(this.lead, cue.lead ?? 0);
    const place = countWhile(this.#cues.length, (i) => this.#cues[i].start <= laid.start);
    this.#cues.splice(place, 0, laid);
    this.#cursor = Number.NaN;
  }

  remove(cue: Cue): void {
    const place = this.#cues.findIndex((laid) => laid.cue === cue);
    if (place >= 0) this.#cues.splice(place, 1);
    this.#cursor = Number.NaN;
  }

  /** The first tick at or after a song position. */
  firstFrom(position: number): Mark | undefined {
    const upcoming = this.#upcoming;
    const readsOn = Math.abs(position - this.#cursor) < EPSILON / 2;
    if (!readsOn) {
      upcoming.clear();
      this.#admitted = 0;
    }
    this.#cursor = position;
    // Every cue that may tick before the earliest tick so far is taken into the heap.
    for (; this.#admitted < this.#cues.length; this.#admitted++) {
      const laid = this.#cues[this.#admitted];
      if (laid.start > (upcoming.top?.mark.position ?? Infinity)) break;
      const mark = laid.end > position && laid.firstFrom(position);
      if (mark) upcoming.push({ mark, order: this.#admitted });
    }
    return upcoming.top?.mark;
  }

  /** The ticks at or after `from` and before `to`, lazily and in order. Adjacent ranges share no tick and miss none. */
  *between(from: number, to: number): Generator<Mark, void> {
    for (let mark = this.firstFrom(from); mark && mark.position < to - EPSILON; mark = this.firstFrom(from)) {
      const { order } = this.#upcoming.top as Upcoming;
      const next = this.#cues[order].following(mark);
      this.#upcoming.pop();
      if (next) this.#upcoming.push({ mark: next, order });
      yield mark;
    }
    this.#cursor = to;
  }
}
