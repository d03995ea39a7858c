import { CueSheet } from '../cues/cue-sheet.js';
import { type Fades, setFade } from './fade.js';
import type { Track } from './track.js';

/** Rates this close differ only by rounding. */
const SAME_RATE = 1e-9;

/** A song that fades out under the one that has taken over, and pauses and changes speed with it. */
export class Overlap {
  readonly outgoing: Track;
  readonly #incoming: Track;
  readonly #fades: Fades;
  /** The outgoing song's rate, as a share of the other's. */
  readonly #pace: number;

  constructor(outgoing: Track, incoming: Track, fades: Fades) {
    this.outgoing = outgoing;
    this.#incoming = incoming;
    this.#fades = fades;
    this.#pace = outgoing.transport.rate / incoming.transport.rate;
    outgoing.scheduler.sheet = new CueSheet([], outgoing.scheduler.sheet.layout);
  }

  /** Takes in a change of the song that has taken over. */
  follow(): void {
    const [own, leading] = [this.outgoing.transport, this.#incoming.transport];
    const rate = leading.rate * this.#pace;
    if (Math.abs(own.rate - rate) > SAME_RATE) own.change({ rate });
    if (leading.intent === 'playing') own.start();
    else if (own.intent === 'playing') own.pause();
    setFade(this.outgoing, { ...this.#fades.out, rises: false });
    setFade(this.#incoming, { ...this.#fades.in, rises: true });
  }

  /** Gives the song that has taken over its full level. */
  end(): void {
    setFade(this.#incoming, null);
  }
}
