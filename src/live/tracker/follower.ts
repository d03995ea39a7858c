import { FRAME_MS } from '../../analysis/listen/onset-features.js';
import type { TempoRange } from '../../analysis/types.js';
import { BeatHistory, type PastBeat } from './beat-history.js';
import { type Forecast, fitBeats, scatter } from './fit.js';
import { type Guess, STEP_FRAMES } from './network.js';
import { PulseFilter } from './pulse-filter.js';
import { Steadiness } from './steadiness.js';
import { T } from './tuning.js';

const STEP_MS = STEP_FRAMES * FRAME_MS;
const SILENCE_MS = 2000;

/** A beat that has been committed to. */
export interface Commitment {
  /** In stream ms. */
  time: number;
  /** The ms after it at which the next is expected. */
  period: number;
  beatInBar: number;
}

function placeInBar(past: readonly PastBeat[]): number {
  let [best, place] = [-Infinity, 1];
  for (const meter of [4, 3]) {
    for (let ago = 0; ago < meter; ago++) {
      let score = meter === 4 ? (T.four ?? 0.3) : 0;
      for (const { back, strength, downbeat } of past) {
        score += (+(back % meter === ago) - 1 / meter) * strength * (downbeat + 1.1) * (T.bars ?? 0.95) ** back;
      }
      if (score > best) [best, place] = [score, ago + 1];
    }
  }
  return place;
}

/** Decides, step by step, whether there is a pulse, and commits to each beat a little before it falls. */
export class Follower {
  tempo: number | null = null;
  confidence = 0;
  readonly steadiness = new Steadiness();
  readonly #guess: Guess;
  readonly #filter: PulseFilter;
  readonly #history = new BeatHistory(-STEP_FRAMES);
  #frame = -1;
  #quiet = 0;
  #last = -Infinity;

  constructor(range: Required<TempoRange>, guess: Guess) {
    this.#guess = guess;
    this.#filter = new PulseFilter(range, guess);
  }

  /** Takes the network's latest guess. */
  step(silent: boolean): Commitment | undefined {
    const { beats, downbeat } = this.#guess;
    this.#frame += STEP_FRAMES;
    for (let i = 0; i < STEP_FRAMES; i++) this.#history.add(beats[i], downbeat[0]);
    this.#quiet = silent ? this.#quiet + STEP_MS : 0;
    if (this.#quiet >= SILENCE_MS) {
      this.#filter.reset();
      this.#history.reset();
      this.confidence = 0;
      return this.#lose();
    }
    this.#filter.step();
    const now = this.#frame * FRAME_MS + T.delay;
    const { length, since } = this.#filter.best();
    const period = length * FRAME_MS;
    let next = (this.#frame - since) * FRAME_MS;
    while (next < now || next < this.#last + T.gap * period) next += period;
    if (next >= now + T.lead + STEP_MS) return undefined;
    return this.#commit({ next, period }, now);
  }

  #commit(rough: Forecast, now: number): Commitment | undefined {
    const past = this.#history.before(rough.next, rough.period);
    const close = fitBeats(past, T.decay, rough, T.mix);
    const kept = Math.exp(-rough.period / T.long);
    const far = fitBeats(past, kept, rough);
    const time = Math.max(now, scatter(past, kept, far) < (T.tight ?? 0) ? far.next : close.next);
    this.#last = time;
    let [sum, total] = [0, 0];
    for (let back = 1; back < 40; back++) {
      const weight = Math.exp((-back * rough.period) / (T.memory ?? 2500));
      const beat = past.find((b) => b.back === back);
      sum += weight * (beat?.strength ?? 0);
      total += weight;
    }
    this.confidence = sum / total;
    if (this.confidence < (this.tempo ? T.off : T.on)) return this.#lose();
    this.tempo = 60_000 / far.period;
    this.steadiness.add(time, this.tempo, this.confidence);
    return { time, period: close.period, beatInBar: placeInBar(past) };
  }

  #lose(): undefined {
    this.tempo = null;
    this.steadiness.reset();
  }
}
