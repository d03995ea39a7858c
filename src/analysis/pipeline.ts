import { invalid } from '../check/invalid.js';
import { conclude, noPulse } from './decode/conclude.js';
import { Workspace } from './kernels/workspace.js';
import { Listener } from './listen/listener.js';
import type { AnalyzerOptions, Findings } from './types.js';

/** One analysis, of input that has been checked. The weights are passed in so that the worker carries no second copy. */
export class Pipeline {
  readonly #options: Required<AnalyzerOptions>;
  readonly #weights: Uint8Array;
  readonly #space: Workspace;
  #listener: Listener | undefined;
  #channelCount = 0;

  constructor(options: Required<AnalyzerOptions>, weights: Uint8Array, space = new Workspace()) {
    this.#space = space;
    this.#options = options;
    this.#weights = weights;
  }

  push(channels: readonly Float32Array[]): void {
    this.#channelCount ||= channels.length;
    if (channels.length !== this.#channelCount) {
      throw invalid('channels', `a list of ${this.#channelCount}, as in the first push()`, channels);
    }
    this.#listener ??= new Listener(this.#options.sampleRate, channels.length, this.#weights, this.#space);
    this.#listener.push(channels);
  }

  /** Yields wherever the work may be interrupted. */
  *finish(): Generator<void, Findings> {
    return this.#listener ? yield* conclude(yield* this.#listener.finish(), this.#options, this.#space) : noPulse();
  }
}

/** Runs interruptible work to its end. */
export function complete<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
