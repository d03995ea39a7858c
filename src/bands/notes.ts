/** MIDI's 128 notes end at 12.5 kHz. Cymbals do not, so the numbering carries on. */
export const NOTE_COUNT = 160;
/** The level of a full-scale tone. Levels are MIDI velocities, linear in decibels. */
export const FULL_LEVEL = 127;
/** How far below full scale level 0 lies. */
const RANGE_DB = 90;
/** Stands in for an analyser's -Infinity. */
const SILENCE_DB = -200;
/** An analyser's bins add up to this for a full-scale tone: a quarter of the mean square of the Blackman window. */
const FULL_POWER = 0.3046 / 4;
/** Below this bin of the quick spectrum, tones a semitone apart merge into one hill. */
const CROSSOVER = 64;
/** In bins: the Blackman window spreads a tone this far each way, with about this standard deviation of power. */
const LOBE = 3;
const LOBE_SIGMA = 0.7;
/** A quick bin this many dB above the fine one has risen out of silence. */
const UNSEEN_DB = 90;

/** The longest window that Web Audio allows. */
export const LARGEST_SIZE = 32_768;

/** The samples in the fine window, given those in the quick one. */
export const fineSizeOf = (quickSize: number): number => Math.min(LARGEST_SIZE, 8 * quickSize);

/** The bins of one analyser, and the note that each belongs to. */
class Bins {
  readonly decibels: Float32Array<ArrayBuffer>;
  readonly power: Float64Array;
  readonly notes: Uint8Array;
  readonly #binHz: number;

  constructor(count: number, binHz: number) {
    this.decibels = new Float32Array(count);
    this.power = new Float64Array(count);
    this.notes = new Uint8Array(count);
    this.#binHz = binHz;
  }

  /** A tone spreads over several bins, so all the bins of a hill go to the note at its top, found between bins. */
  read(): void {
    const { decibels, power, notes } = this;
    const last = decibels.length - 1;
    for (let i = 0; i <= last; i++) {
      if (!(decibels[i] > SILENCE_DB)) decibels[i] = SILENCE_DB;
      power[i] = Math.exp(decibels[i] * (Math.LN10 / 10)) / FULL_POWER;
    }
    for (let start = 0, end = 0; start <= last; start = ++end) {
      while (end < last && decibels[end + 1] > decibels[end]) end++;
      const top = end;
      while (end < last && decibels[end + 1] <= decibels[end]) end++;
      const bend = top > 0 && top < last ? 2 * decibels[top] - decibels[top - 1] - decibels[top + 1] : 0;
      const shift = bend > 0 ? (decibels[top + 1] - decibels[top - 1]) / (2 * bend) : 0;
      const note = Math.round(69 + 12 * Math.log2(((top + shift) * this.#binHz) / 440));
      // What lies below or above every note, such as a DC offset, goes to a spare place at the end.
      const place = note >= 0 && note < NOTE_COUNT ? note | 0 : NOTE_COUNT;
      for (let i = start; i <= end; i++) notes[i] = place;
    }
  }
}

/**
 * Turns two spectra of one sound into a level for each note. A short window is quick but blurs the bass, and a long one
 * is the opposite. So below 1.5 kHz the quick spectrum says how much there is, and the fine one says on which notes.
 */
export class NoteMapper {
  readonly quick: Bins;
  readonly fine: Bins;
  /** Fine bins for each quick one. */
  readonly #ratio: number;
  readonly #lobe: Float64Array;
  readonly #power = new Float64Array(NOTE_COUNT + 1);

  constructor(sampleRate: number, quickSize: number, fineSize: number) {
    const ratio = fineSize / quickSize;
    this.quick = new Bins(quickSize / 2, sampleRate / quickSize);
    this.fine = new Bins((CROSSOVER + 2 * LOBE) * ratio, sampleRate / fineSize);
    this.#ratio = ratio;
    this.#lobe = Float64Array.from({ length: LOBE * ratio + 1 }, (_, i) =>
      Math.exp(-0.5 * (i / ratio / LOBE_SIGMA) ** 2),
    );
  }

  /** True if a sound has started that the fine spectrum knows nothing of. */
  fineIsBehind(): boolean {
    const { quick, fine } = this;
    for (let bin = 0; bin < CROSSOVER; bin++) {
      if (quick.decibels[bin] > Math.max(-RANGE_DB, fine.decibels[bin * this.#ratio] + UNSEEN_DB)) return true;
    }
    return false;
  }

  /** Reads the `decibels` of both spectra, which the caller has filled. */
  map(levels: Float32Array): void {
    const { quick } = this;
    const power = this.#power.fill(0);
    quick.read();
    this.fine.read();
    for (let bin = 0; bin < CROSSOVER; bin++) this.#share(bin);
    for (let bin = CROSSOVER; bin < quick.power.length; bin++) power[quick.notes[bin]] += quick.power[bin];
    for (let note = 0; note < NOTE_COUNT; note++) {
      levels[note] = FULL_LEVEL * Math.max(0, Math.min(1, 1 + (10 * Math.log10(power[note])) / RANGE_DB));
    }
  }

  /** Shares out a quick bin among the fine bins that can have leaked into it. */
  #share(bin: number): void {
    const { power, notes } = this.fine;
    const lobe = this.#lobe;
    const centre = bin * this.#ratio;
    const from = Math.max(0, centre - lobe.length + 1);
    let total = 0;
    for (let i = from; i < centre + lobe.length; i++) total += power[i] * lobe[Math.abs(i - centre)];
    const scale = this.quick.power[bin] / total;
    for (let i = from; i < centre + lobe.length; i++) {
      this.#power[notes[i]] += scale * power[i] * lobe[Math.abs(i - centre)];
    }
  }
}
