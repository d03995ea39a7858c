import type { Workspace } from '../kernels/workspace.js';
import type { Model } from '../network/model.js';
import type { Findings } from '../types.js';
import { HitFinder } from './hits.js';
import { findSections } from './sections.js';
import { Spectrogram } from './spectrogram.js';
import { WideBand } from './wide-band.js';

/** Which details are wanted. Hits are asked for by giving their model, so that sections alone do not load it. */
export interface Wanted {
  readonly hits: Model | undefined;
  readonly sections: boolean;
}

/** What an analysis finds besides the beat. It hears the mix for itself, so it can work beside the beat's worker. */
export class Details {
  readonly #space: Workspace;
  readonly #hits: HitFinder | undefined;
  readonly #spectrogram: Spectrogram | undefined;
  readonly #input: WideBand;

  constructor(space: Workspace, sampleRate: number, { hits, sections }: Wanted) {
    this.#space = space;
    this.#hits = hits && new HitFinder(space, hits);
    this.#spectrogram = sections ? new Spectrogram(space) : undefined;
    const sinks = [this.#hits, this.#spectrogram].filter((sink) => sink !== undefined);
    this.#input = new WideBand(space, sampleRate, sinks);
  }

  /** Takes the next samples of the mix, at their own rate. */
  push(mix: Float32Array): void {
    this.#input.push(mix);
  }

  /** Ends the stream, and adds the details to what was found of its beat. It yields wherever the work may be interrupted. */
  *addTo(findings: Findings, duration: number): Generator<void, Findings> {
    const timeScale = this.#input.finish();
    const hits =
      this.#hits && (yield* this.#hits.finish(findings, timeScale)).filter(({ position }) => position < duration);
    const form =
      this.#spectrogram && (yield* findSections(this.#space, this.#spectrogram, findings, duration, timeScale));
    return { ...findings, ...(hits && { hits }), ...form };
  }
}
