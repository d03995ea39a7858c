import { type FrameHandler, OnsetFeatures } from '../evidence/onset-features.js';
import { Resampler } from '../evidence/resampler.js';
import type { Workspace } from '../kernels/workspace.js';

// The drum network was trained with these, which tools/training/features.py repeats.

/** The rate of the bright stream, in Hz. Its bands then reach 10.2 kHz, which a file saved at 22 kHz still has. */
const BRIGHT_RATE = 24_000;
/** Frames 10 ms apart and 21 ms long, heard down to 70 dB below the level, since cymbals are faint beside a bass. */
export const BRIGHT_FRAMING = { hop: 240, compression: 1e7 };
/** Milliseconds from one bright frame to the next. */
export const BRIGHT_MS = (1000 * BRIGHT_FRAMING.hop) / BRIGHT_RATE;

/** Takes two streams of frames: those of the beat analysis, which resolve the bass, and twice as many bright ones. */
export interface FrameSink {
  readonly narrow: FrameHandler;
  readonly bright: FrameHandler;
}

/** Turns a mix into both streams. One is made from the other, so they keep in step whatever the rate of the mix. */
export class WideBand {
  readonly #toBright: Resampler;
  readonly #toNarrow: Resampler;
  readonly #bright: OnsetFeatures;
  readonly #narrow: OnsetFeatures;

  constructor(space: Workspace, sampleRate: number, sinks: readonly FrameSink[]) {
    const toSinks =
      (stream: keyof FrameSink): FrameHandler =>
      (frames, count, powers) => {
        for (const sink of sinks) sink[stream](frames, count, powers);
      };
    this.#narrow = new OnsetFeatures(space, toSinks('narrow'));
    this.#bright = new OnsetFeatures(space, toSinks('bright'), BRIGHT_FRAMING);
    this.#toNarrow = new Resampler(space, BRIGHT_RATE, (samples) => this.#narrow.push(samples));
    const split = (samples: Float32Array): void => {
      this.#bright.push(samples);
      this.#toNarrow.push(samples);
    };
    this.#toBright = new Resampler(space, sampleRate, split, BRIGHT_RATE);
  }

  push(mix: Float32Array): void {
    this.#toBright.push(mix);
  }

  /** Ends the stream, and gives its `Resampler.timeScale`. */
  finish(): number {
    for (const stage of [this.#toBright, this.#bright, this.#toNarrow, this.#narrow]) stage.flush();
    return this.#toBright.timeScale;
  }
}
