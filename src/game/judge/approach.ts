import { Playhead, type PlayheadView } from '../../time/playhead.js';
import { SEAM } from '../../time/search.js';
import type { Target, Targets } from './chart.js';

/** One time that playback passes a target. A loop or a seek makes it occur again, in another lap. */
export interface Occurrence {
  readonly target: Target;
  /** Its audio time. */
  readonly time: number;
  /** Counts the jumps before it. A pause or a change of rate moves an occurrence's time, but not its lap. */
  readonly lap: number;
}

/** A point that playback gets to. */
interface Progress {
  time: number;
  position: number;
  lap: number;
}

const isSame = (a: Occurrence, b: Occurrence): boolean =>
  a.lap === b.lap && a.target.id === b.target.id && a.target.part === b.target.part;

/** The targets that are still to be judged, laid out in real time. */
export class Approach {
  playhead: PlayheadView = new Playhead();
  targets: Targets = () => [];
  /** The occurrences whose time has come, in order. They are *open* until they are judged. */
  open: Occurrence[] = [];
  /** How far the playhead has been read. It cannot change before that. */
  #read: Progress;
  /** The occurrences that an input took before their time, and which must therefore not be opened. */
  #early: Occurrence[] = [];

  constructor(time: number) {
    this.#read = { time, position: Number.NaN, lap: 0 };
  }

  get lap(): number {
    return this.#read.lap;
  }

  /** Takes in an adjustment of the audio time. */
  shift(seconds: number): void {
    if (!seconds) return;
    this.#read.time += seconds;
    this.open = this.open.map((occurrence) => ({ ...occurrence, time: occurrence.time + seconds }));
  }

  /** Opens what has come due by `time`. */
  advance(time: number): void {
    const { occurrences, read } = this.#look(time);
    this.#read = read;
    this.open = this.open.concat(occurrences);
    this.#early = this.#early.filter(
      ({ lap, target }) => lap > read.lap || (lap === read.lap && target.position > read.position - SEAM),
    );
  }

  /** All that is open or will be by `time`. */
  upTo(time: number): Occurrence[] {
    return this.open.concat(this.#look(time).occurrences);
  }

  take(occurrence: Occurrence): void {
    if (this.open.includes(occurrence)) this.open = this.open.filter((other) => other !== occurrence);
    else this.#early.push(occurrence);
  }

  /** What occurs from where the playhead has been read up to `time`, and where that leaves it. It changes nothing. */
  #look(time: number): { occurrences: Occurrence[]; read: Progress } {
    const occurrences: Occurrence[] = [];
    if (time <= this.#read.time) return { occurrences, read: this.#read };
    let { position, lap } = this.#read;
    for (const { from, to, audioTimeOf } of this.playhead.runs(this.#read.time, time)) {
      // The position is NaN at first, so the first run starts a lap too.
      const goesOn = Math.abs(from - position) < SEAM;
      if (!goesOn) lap++;
      position = to;
      for (const target of this.targets(from, to)) {
        const occurrence = { target, time: audioTimeOf(target.position), lap };
        if (!this.#early.some((other) => isSame(other, occurrence))) occurrences.push(occurrence);
      }
    }
    return { occurrences, read: { time, position, lap } };
  }
}
