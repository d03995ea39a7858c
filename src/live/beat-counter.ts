import type { Moment } from '../time/beat-grid.js';

/** Just short of the next beat, where the phase waits if that beat is late in being committed to. */
const ALMOST = 0.999;

/** The count of beats, as a function of time in ms that never jumps or goes back while there is a pulse. */
export class BeatCounter {
  #beat = 0;
  #bar = 0;
  #beatInBar = 0;
  #started = false;
  /** From this time and phase, the phase rises by `#pace` each ms. */
  #from = 0;
  #phase = 0;
  #pace = 0;
  /** The tempo of the latest beat, and how many beats the last whole bar had. */
  #tempo = 0;
  #meter = 4;

  /** How the music is taken to go on: at its latest tempo, in bars like the last. */
  get outlook(): { tempo: number; meter: number; moving: boolean } {
    return { tempo: this.#tempo, meter: Math.max(this.#meter, this.#beatInBar), moving: this.#pace > 0 };
  }

  /** A beat falls at `time`. */
  pass(time: number, tempo: number, beatInBar: number): void {
    if (this.#started) this.#beat++;
    // A bar also ends when the count is corrected to an earlier place.
    if (beatInBar === 1 || beatInBar < this.#beatInBar) this.#bar++;
    if (beatInBar < this.#beatInBar) this.#meter = this.#beatInBar;
    this.#tempo = tempo;
    this.#started = true;
    this.#beatInBar = beatInBar;
    this.#from = time;
    this.#phase = 0;
    this.#pace = tempo / 60_000;
  }

  /** Changes pace at `time`, so that the count gets to the next beat at the time `next`. */
  aim(time: number, next: number): void {
    if (!this.#pace || next <= time) return;
    this.hold(time);
    this.#pace = (1 - this.#phase) / (next - time);
  }

  /** Stands still from `time` until the next `pass`. */
  hold(time: number): void {
    this.#phase = this.#phaseAt(time);
    this.#from = time;
    this.#pace = 0;
  }

  at(time: number): Omit<Moment, 'position' | 'tempo'> {
    const phase = this.#phaseAt(time);
    const barPhase = this.#started ? (this.#beatInBar - 1 + phase) / this.outlook.meter : 0;
    return { beat: this.#beat + phase, bar: this.#bar, beatInBar: this.#beatInBar, phase, barPhase };
  }

  #phaseAt(time: number): number {
    return Math.min(ALMOST, this.#phase + Math.max(0, time - this.#from) * this.#pace);
  }
}
