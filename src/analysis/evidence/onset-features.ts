import { BANDS, HISTORY_ROW, WINDOW } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE } from '../network/model.js';
import { ANALYSIS_RATE } from './resampler.js';

/** Samples from one frame to the next. */
const HOP = 160;
/** Milliseconds from one frame to the next. Frame t is centred on t times this. */
export const FRAME_MS = (1000 * HOP) / ANALYSIS_RATE;
/** The most frames that are emitted at a time. */
export const MOST_FRAMES = 16;

// The networks were trained with the constants below, which tools/training/features.py repeats.

/** Bands are single bins up to this one (281 Hz), and just under a semitone wide from there. */
const LAST_LINEAR_BIN = 18;
/** The bands end at this bin, 3.4 kHz, because every resampler to 8 kHz leaves the sound below that alone. */
const BINS = 218;
/** Loudness is logarithmic down to 50 dB below the level, so hiss and dither count for little. */
const COMPRESSION = 1e5;
/** The level follows peaks at once and falls by 1 dB a second, which makes the features independent of gain. */
const LEVEL_DECAY = 10 ** (-0.1 * (FRAME_MS / 1000));
/** The level's floor, 200 dB below a full-scale tone. */
const QUIETEST = 1e-16;
/** The running mean of a band's loudness spans half a second, so that a new chord stands out from it. */
const MEMORY_RATE = 0.04;

/** How a stream is cut into frames. */
export interface Framing {
  /** Samples from one frame to the next. */
  readonly hop: number;
  /** How far below the level loudness is logarithmic, as a ratio of powers. */
  readonly compression: number;
}

/** Gets the indices in the workspace of `count` frames and of their bands' powers, which are valid during the call. */
export type FrameHandler = (frames: number, count: number, powers: number) => void;

/** The centre of a band, in bins of the FFT. */
export function bandCentre(band: number): number {
  const step = band + 2 - LAST_LINEAR_BIN;
  return step < 0 ? band + 2 : LAST_LINEAR_BIN * (BINS / LAST_LINEAR_BIN) ** (step / (BANDS + 2 - LAST_LINEAR_BIN));
}

/** The Hann window, the FFT's twiddles, its bit-reversed order, and each bin's fractional place among the bands. */
function spectrumTables(): number[] {
  const table = (length: number, value: (i: number) => number) => Array.from({ length }, (_, i) => value(i));
  const reversed = (i: number, span = WINDOW / 4): number => (i ? (i & 1) * span + reversed(i >> 1, span / 2) : 0);
  const steps = BANDS + 2 - LAST_LINEAR_BIN;
  const centre = (step: number): number => bandCentre(step + LAST_LINEAR_BIN - 2);
  const place = (bin: number): number => {
    if (bin <= LAST_LINEAR_BIN) return bin - 1;
    const step = Math.floor((steps * Math.log(bin / LAST_LINEAR_BIN)) / Math.log(BINS / LAST_LINEAR_BIN));
    return LAST_LINEAR_BIN - 1 + step + (bin - centre(step)) / (centre(step + 1) - centre(step));
  };
  return [
    ...table(WINDOW, (n) => Math.sin((Math.PI * n) / WINDOW) ** 2),
    ...table(WINDOW, (i) => (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / WINDOW)),
    ...table(WINDOW / 2, (i) => reversed(i)),
    ...table(BINS, place),
  ];
}

/**
 * Turns a stream at the analysis rate into frames of onset features (see `Kernels.rises`). It looks no further
 * ahead than half a window, 32 ms, and emits each frame as soon as it can, so it serves live input too.
 */
export class OnsetFeatures {
  readonly #space: Workspace;
  readonly #emit: FrameHandler;
  readonly #framing: Framing;
  readonly #tables: number;
  readonly #scratch: number;
  readonly #input: number;
  readonly #power: number;
  readonly #ones: number;
  readonly #history: number;
  readonly #frames: number;
  #filled = WINDOW / 2;
  #level = 0;

  /** A stream at another rate has a `framing` of its own, and its bands lie higher in proportion. */
  constructor(space: Workspace, emit: FrameHandler, framing: Framing = { hop: HOP, compression: COMPRESSION }) {
    this.#framing = framing;
    this.#space = space;
    this.#emit = emit;
    this.#tables = space.store(spectrumTables());
    this.#scratch = space.allocate(4 * (WINDOW + BANDS + 3));
    this.#input = space.allocate(WINDOW + MOST_FRAMES * framing.hop);
    this.#power = space.allocate(MOST_FRAMES * BANDS);
    this.#ones = space.store(new Float32Array(BANDS).fill(1));
    this.#history = space.allocate(4 * HISTORY_ROW);
    this.#frames = space.allocate((MOST_FRAMES + 1) * FRAME_SIZE);
  }

  push(samples: Float32Array): void {
    const { heap } = this.#space;
    const { hop } = this.#framing;
    for (let from = 0; from < samples.length; ) {
      const part = samples.subarray(from, from + WINDOW + MOST_FRAMES * hop - 1 - this.#filled);
      heap.set(part, this.#input + this.#filled);
      from += part.length;
      this.#filled += part.length;
      const count = Math.floor((this.#filled - WINDOW) / hop) + 1;
      if (count <= 0) continue;
      this.#measure(count);
      heap.copyWithin(this.#input, this.#input + count * hop, this.#input + this.#filled);
      this.#filled -= count * hop;
      this.#emit(this.#frames, count, this.#power);
    }
  }

  /** Ends the stream, and emits the frames that are centred within it. */
  flush(): void {
    this.push(new Float32Array(WINDOW / 2 - 1));
  }

  #measure(count: number): void {
    const { kernels } = this.#space;
    const { hop, compression } = this.#framing;
    kernels.bandPower(this.#power, this.#input, count, hop, this.#tables, BINS, this.#scratch);
    for (let frame = 0; frame < count; frame++) {
      const power = this.#power + frame * BANDS;
      const total = kernels.dot(power, this.#ones, BANDS);
      if (!Number.isFinite(total)) {
        throw new RangeError('Samples must be finite numbers from about -1 to 1; the audio has NaN or infinite ones');
      }
      this.#level = Math.max(total + QUIETEST, this.#level * LEVEL_DECAY);
      kernels.rises(this.#frames + frame * FRAME_SIZE, power, compression / this.#level, this.#history, MEMORY_RATE);
    }
  }
}
