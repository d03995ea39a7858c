import FFT from 'fft.js';
import type { Samples } from '../analysis/types.js';
import { fineSizeOf, NOTE_COUNT, NoteMapper } from './notes.js';

/** What an AnalyserNode makes of a window of samples, by the steps of the Web Audio specification. */
class Analyser {
  readonly #fft: FFT;
  readonly #window: Float64Array;
  readonly #input: Float64Array;
  readonly #output: Float64Array;

  constructor(size: number) {
    const blackman = (_: unknown, i: number): number =>
      0.42 - 0.5 * Math.cos((2 * Math.PI * i) / size) + 0.08 * Math.cos((4 * Math.PI * i) / size);
    this.#fft = new FFT(size);
    this.#window = Float64Array.from({ length: size }, blackman);
    this.#input = new Float64Array(size);
    this.#output = new Float64Array(2 * size);
  }

  /** Fills `decibels` from the window whose middle is at a frame. Outside the audio there is silence. */
  read(channels: Samples['channels'], middle: number, decibels: Float32Array): void {
    const [input, output] = [this.#input.fill(0), this.#output];
    const size = input.length;
    const first = middle - size / 2;
    for (const samples of channels) {
      for (let i = Math.max(0, -first); i < size && first + i < samples.length; i++) input[i] += samples[first + i];
    }
    for (let i = 0; i < size; i++) input[i] *= this.#window[i] / channels.length / size;
    this.#fft.realTransform(output, input);
    for (let bin = 0; bin < decibels.length; bin++) {
      decibels[bin] = 10 * Math.log10(output[2 * bin] ** 2 + output[2 * bin + 1] ** 2);
    }
  }
}

/** Reads the notes of decoded audio at any position, as they would be read while it is heard. */
export class Recording {
  readonly #levels = new Float32Array(NOTE_COUNT);
  readonly #size: number;
  readonly #quick: Analyser;
  readonly #fine: Analyser;
  #mapper: { sampleRate: number; notes: NoteMapper } | undefined;

  constructor(size: number) {
    this.#size = size;
    this.#quick = new Analyser(size);
    this.#fine = new Analyser(fineSizeOf(size));
  }

  /** The level of each note at a position in ms, in an array that is reused. */
  read(audio: AudioBuffer | Samples | null, position: number): Float32Array {
    if (!audio) return this.#levels.fill(0);
    const { sampleRate } = audio;
    if (this.#mapper?.sampleRate !== sampleRate) {
      this.#mapper = { sampleRate, notes: new NoteMapper(sampleRate, this.#size, fineSizeOf(this.#size)) };
    }
    const channels =
      'channels' in audio
        ? audio.channels
        : Array.from({ length: audio.numberOfChannels }, (_, i) => audio.getChannelData(i));
    const [{ notes }, middle] = [this.#mapper, Math.round((position * sampleRate) / 1000)];
    this.#quick.read(channels, middle, notes.quick.decibels);
    this.#fine.read(channels, middle, notes.fine.decibels);
    notes.map(this.#levels);
    return this.#levels;
  }
}
