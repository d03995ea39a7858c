import { conclude } from './beats/conclude.js';
import { Gatherer } from './evidence/gatherer.js';
import type { Workspace } from './kernels/workspace.js';
import type { Model } from './network/model.js';
import type { Findings, TempoRange } from './types.js';

/** The network that hears beats and their tempo, and the one that then hears bars. */
export interface BeatModels {
  readonly beats: Model;
  readonly bars: Model;
}

/** The search for beats that follows an `Intake`. The models are passed in so that the worker carries no second copy. */
export class Pipeline {
  readonly #space: Workspace;
  readonly #range: Required<TempoRange>;
  readonly #bars: Model;
  readonly #gatherer: Gatherer;

  constructor(space: Workspace, range: Required<TempoRange>, { beats, bars }: BeatModels) {
    this.#space = space;
    this.#range = range;
    this.#bars = bars;
    this.#gatherer = new Gatherer(space, beats);
  }

  push(samples: Float32Array): void {
    this.#gatherer.push(samples);
  }

  /** Takes the intake's time scale. It yields wherever the work may be interrupted. */
  *finish(timeScale: number): Generator<void, Findings> {
    return yield* conclude(yield* this.#gatherer.finish(timeScale), this.#range, this.#space, this.#bars);
  }
}

/** Runs interruptible work to its end. */
export function complete<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
