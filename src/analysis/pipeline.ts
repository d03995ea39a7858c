import { conclude } from './beats/conclude.js';
import { Listener } from './evidence/listener.js';
import type { Workspace } from './kernels/workspace.js';
import type { Findings, TempoRange } from './types.js';

/** All of an analysis that follows its `Intake`. The weights are passed in so that the worker carries no second copy. */
export class Pipeline {
  readonly #space: Workspace;
  readonly #range: Required<TempoRange>;
  readonly #listener: Listener;

  constructor(space: Workspace, range: Required<TempoRange>, weights: Uint8Array) {
    this.#space = space;
    this.#range = range;
    this.#listener = new Listener(space, weights);
  }

  push(samples: Float32Array): void {
    this.#listener.push(samples);
  }

  /** Takes the intake's time scale. It yields wherever the work may be interrupted. */
  *finish(timeScale: number): Generator<void, Findings> {
    return yield* conclude(yield* this.#listener.finish(timeScale), this.#range, this.#space);
  }
}

/** Runs interruptible work to its end. */
export function complete<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
