/** Tempos within this share of each other are one tempo. */
const SAME = 0.02;
/**
 * A tempo is stable once it has lasted this long, if the confidence is then at least `SURE`. It is judged only on
 * beats, so the wait is three of them at 120 BPM, and still only two at 70.
 */
const HOLD_MS = 1300;
const SURE = 0.27;

/** Holds on to a tempo once the running one has kept to it, until it keeps to another. */
export class Steadiness {
  tempo: number | null = null;
  #candidate = 0;
  #since = 0;

  add(time: number, tempo: number, confidence: number): void {
    if (Math.abs(tempo / this.#candidate - 1) > SAME) {
      this.#candidate = tempo;
      this.#since = time;
    }
    if (time - this.#since >= HOLD_MS && confidence >= SURE) this.tempo = tempo;
  }

  reset(): void {
    this.tempo = null;
    this.#candidate = 0;
  }
}
