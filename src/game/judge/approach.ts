import { Playhead, type PlayheadView } from '../../time/playhead.js';
import type { Target, Targets } from './chart.js';

/** One coming of a target. A loop or a seek makes it come again, in another lap. */
export interface Due {
  readonly target: Target;
  /** Its audio time. */
  readonly time: number;
  /** Counts the jumps before it. A pause or a change of rate moves a due's time, but not its lap. */
  readonly lap: number;
}

/** Playback that goes on within this (ms) of where it left off has not jumped. */
const SEAM = 1;

const isSame = (a: Due, b: Due): boolean =>
  a.lap === b.lap && a.target.id === b.target.id && a.target.part === b.target.part;

/** The targets that are still to be judged, laid out in real time. */
export class Approach {
  playhead: PlayheadView = new Playhead();
  targets: Targets = () => [];
  /** Those whose time has come, in order. */
  open: Due[] = [];
  /** How far the playhead has been read. It cannot change before that. */
  #read: { time: number; position: number; lap: number };
  /** Those that were taken before their time. */
  #early: Due[] = [];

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
    this.open = this.open.map((due) => ({ ...due, time: due.time + seconds }));
  }

  /** Opens what has come due by `time`. */
  advance(time: number): void {
    const { dues, read } = this.#look(time);
    this.#read = read;
    this.open = this.open.concat(dues);
    this.#early = this.#early.filter(
      ({ lap, target }) => lap > read.lap || (lap === read.lap && target.position > read.position - SEAM),
    );
  }

  /** All that is open or will be by `time`. */
  upTo(time: number): Due[] {
    return this.open.concat(this.#look(time).dues);
  }

  take(due: Due): void {
    if (this.open.includes(due)) this.open = this.open.filter((other) => other !== due);
    else this.#early.push(due);
  }

  #look(time: number): { dues: Due[]; read: { time: number; position: number; lap: number } } {
    const dues: Due[] = [];
    if (time <= this.#read.time) return { dues, read: this.#read };
    let { position, lap } = this.#read;
    for (const { from, to, audioTimeOf } of this.playhead.runs(this.#read.time, time)) {
      if (!(Math.abs(from - position) < SEAM)) lap++;
      position = to;
      for (const target of this.targets(from, to)) {
        const due = { target, time: audioTimeOf(target.position), lap };
        if (!this.#early.some((other) => isSame(other, due))) dues.push(due);
      }
    }
    return { dues, read: { time, position, lap } };
  }
}
