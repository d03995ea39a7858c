import { invalid } from '../check/invalid.js';
import type { GridChange, GridJSON } from './grid-data.js';
import { beatsPerBar, parseSignature, type Signature } from './notation.js';
import { EPSILON, lastOrFirst } from './search.js';

/** Bars of one signature, the first of which is number `bar` and starts at `beat`. */
interface SignatureRegion {
  readonly beat: number;
  readonly bar: number;
  readonly signature: Signature;
  /** Quarter notes in a bar. */
  readonly barLength: number;
  /** Quarter notes in one counted note. */
  readonly noteLength: number;
}

/** Beats to bars and back. */
export class Meter {
  readonly #regions: SignatureRegion[] = [];

  constructor({ pickup, changes }: GridJSON) {
    this.#add(pickup, '4/4');
    for (const { beat, signature } of changes) if (signature) this.#add(Math.max(beat, pickup), signature);
  }

  /** A change in mid-bar cuts that bar short. */
  #add(beat: number, signature: Signature): void {
    const last = this.#regions.at(-1);
    const bar = last ? last.bar + Math.ceil((beat - last.beat) / last.barLength - EPSILON) : 1;
    if (bar === last?.bar) this.#regions.pop();
    const [count, note] = parseSignature('signature', signature);
    this.#regions.push({ beat, bar, signature, barLength: (4 * count) / note, noteLength: 4 / note });
  }

  #at(beat: number): SignatureRegion {
    return lastOrFirst(this.#regions, (region) => region.beat <= beat + EPSILON);
  }

  signatureAt(beat: number): Signature {
    return this.#at(beat).signature;
  }

  /** The bar that holds `beat`, and which of its notes, in whole numbers. */
  placeOf(beat: number): { bar: number; beatInBar: number } {
    const region = this.#at(beat);
    const beats = beat - region.beat + EPSILON;
    const bars = Math.floor(beats / region.barLength);
    const beatInBar = Math.floor((beats - bars * region.barLength) / region.noteLength) + 1;
    return { bar: region.bar + bars, beatInBar };
  }

  /** The bars from the first downbeat to `beat`, fractional. */
  barsAt(beat: number): number {
    const { bar } = this.placeOf(beat);
    const start = this.beatOf(bar, 1);
    return bar - 1 + Math.max(0, beat - start) / (this.beatOf(bar + 1, 1) - start);
  }

  /** The inverse of `barsAt`. */
  beatAtBars(bars: number): number {
    const whole = Math.floor(bars);
    const start = this.beatOf(whole + 1, 1);
    return start + (bars - whole) * (this.beatOf(whole + 2, 1) - start);
  }

  /** Throws if the bar has no such beat. */
  beatOf(bar: number, beatInBar: number): number {
    const region = lastOrFirst(this.#regions, (other) => other.bar <= bar);
    const intoBar = (beatInBar - 1) * region.noteLength;
    if (intoBar >= region.barLength) throw invalid(`A beat of bar ${bar}`, `within ${region.signature}`, beatInBar);
    return region.beat + (bar - region.bar) * region.barLength + intoBar;
  }
}

/** The signature changes that put a bar line on each of `downbeats`, which are rising beats, in whole eighths. */
export function signaturesThrough(downbeats: readonly number[], usual?: Signature): GridChange[] {
  const changes: GridChange[] = [{ beat: 0, signature: usual }];
  downbeats.forEach((beat, i) => {
    const current = changes[changes.length - 1].signature;
    // The last bar has no measured end.
    const length = i + 1 < downbeats.length ? downbeats[i + 1] - beat : beatsPerBar(usual ?? current);
    if (!length || length === beatsPerBar(current)) return;
    const counted: Signature = length % 1 ? `${length * 2}/8` : `${length}/4`;
    changes.push({ beat, signature: usual && length === beatsPerBar(usual) ? usual : counted });
  });
  return changes.filter(({ signature }) => signature !== undefined);
}
