import { sigmoid } from '../../analysis/beats/curves.js';
import { FRAME_MS } from '../../analysis/evidence/onset-features.js';
import type { TempoRange } from '../../analysis/types.js';
import { placeInBar } from './bar.js';
import { BeatHistory, type PastBeat } from './beat-history.js';
import { type Forecast, fitBeats, presentSong } from './fit.js';
import { type Guess, STEP_FRAMES } from './guess.js';
import { PulseFilter } from './pulse-filter.js';
import { Steadiness } from './steadiness.js';

const STEP_MS = STEP_FRAMES * FRAME_MS;
/** The input may be this far past a step's last frame: half a window, and the most that the resampler holds back. */
const DELAY_MS = 75;
/** A beat is committed to at least this long after that. With the usual rates, it leaves about 75 ms to get to the page. */
const LEAD_MS = 45;
/** Silence for this long is the end of the music, and not a break in it. */
const SILENCE_MS = 2000;
/** When the phase is corrected, the next beat still keeps this share of a beat from the last. */
const LEAST_GAP = 0.55;
/** A beat's time is fitted to the last six or so beats. The filter's forecast counts as a third of a beat. */
const TIMING_KEPT = 0.85;
const TIMING_TRUST = 0.3;
/** The tempo is fitted to more beats. The filter's lengths are whole frames, so it counts only if there are no beats. */
const TEMPO_MEMORY_MS = 6000;
const TEMPO_TRUST = 0.02;
const CONFIDENCE_MEMORY_MS = 2500;
/** A pulse is found above one confidence and lost below another, so that it does not flicker. */
const FOUND = 0.2;
const LOST = 0.08;
/**
 * Syllables and claps are heard as faint beats, in which the filter always finds some pulse. So the network also says
 * whether there is music, and its answer, averaged over this long, is held to two bounds in the same way.
 */
const MUSIC_MEMORY_MS = 1500;
const MUSIC_FOUND = 0.7;
const MUSIC_LOST = 0.45;
const UNDECIDED = 0.5;

/** A beat that has been committed to. */
export interface Commitment {
  /** When it will fall, in ms from the first sample. */
  time: number;
  beatInBar: number;
}

/** The mean strength of the recent beats. Those from before the music count as missed, so it takes a few to rise. */
function confidenceOf(past: readonly PastBeat[], period: number): number {
  const kept = Math.exp(-period / CONFIDENCE_MEMORY_MS);
  return past.reduce((sum, { strength }, i) => sum + strength * (1 - kept) * kept ** i, 0);
}

/** Decides, step by step, whether there is a pulse, and commits to each beat a little before it falls. */
export class Predictor {
  tempo: number | null = null;
  confidence = 0;
  readonly steadiness = new Steadiness();
  readonly #range: Required<TempoRange>;
  readonly #guess: Guess;
  readonly #filter: PulseFilter;
  readonly #history = new BeatHistory(-STEP_FRAMES);
  /** The number of the latest frame. */
  #frame = -1;
  /** For how many ms it has been silent. */
  #quiet = SILENCE_MS;
  /** The time of the last beat that was forecast. */
  #last = -Infinity;
  /** The probability that this is music, averaged over the last moments. */
  #music = UNDECIDED;

  constructor(range: Required<TempoRange>, guess: Guess) {
    this.#range = range;
    this.#guess = guess;
    this.#filter = new PulseFilter(range, guess);
  }

  /** Takes the network's latest guess. */
  step(silent: boolean): Commitment | undefined {
    const { beats, downbeat, music } = this.#guess;
    this.#frame += STEP_FRAMES;
    for (let i = 0; i < STEP_FRAMES; i++) this.#history.add(beats[i], downbeat[0]);
    this.#quiet = silent ? this.#quiet + STEP_MS : 0;
    if (this.#quiet >= SILENCE_MS) {
      this.#filter.reset();
      this.#history.reset();
      this.confidence = 0;
      this.#music = UNDECIDED;
      return this.#lose();
    }
    if (!silent) this.#music += (sigmoid(music[0]) - this.#music) * (STEP_MS / MUSIC_MEMORY_MS);
    this.#filter.step();
    const earliest = this.#frame * FRAME_MS + DELAY_MS;
    const { length, since } = this.#filter.best();
    const period = length * FRAME_MS;
    let next = (this.#frame - since) * FRAME_MS;
    while (next < earliest || next < this.#last + LEAST_GAP * period) next += period;
    // The next step is soon enough for a later beat, and will know more.
    return next < earliest + LEAD_MS + STEP_MS ? this.#commit({ next, period }, earliest) : undefined;
  }

  #commit(rough: Forecast, earliest: number): Commitment | undefined {
    const past = this.#history.before(rough.next, rough.period);
    const kept = Math.exp(-rough.period / TEMPO_MEMORY_MS);
    const fitTempo = (beats: readonly PastBeat[]): Forecast => fitBeats(beats, kept, rough, TEMPO_TRUST);
    const song = presentSong(past, fitTempo);
    const time = Math.max(earliest, fitBeats(song, TIMING_KEPT, rough, TIMING_TRUST).next);
    this.#last = time;
    const isMusic = this.#music >= (this.tempo ? MUSIC_LOST : MUSIC_FOUND);
    this.confidence = isMusic ? confidenceOf(past, rough.period) : 0;
    if (this.confidence < (this.tempo ? LOST : FOUND)) return this.#lose();
    const { period } = fitTempo(song);
    this.tempo = Math.max(this.#range.minTempo, Math.min(this.#range.maxTempo, 60_000 / period));
    this.steadiness.add(time, this.tempo, this.confidence);
    return { time, beatInBar: placeInBar(past) };
  }

  #lose(): undefined {
    this.tempo = null;
    this.steadiness.reset();
  }
}
