import type { Details } from '../details/details.js';
import type { Samples, TempoRange } from '../types.js';

/** Samples that have been checked. */
export interface Loaded extends Samples {
  /** As it was then. Arrays that the caller has since transferred away look empty. */
  readonly length: number;
}

/** An analysis that is ready to run, here or in a worker. */
export interface Job extends Loaded {
  readonly range: Required<TempoRange>;
  /** What else is to be found. It works on the calling thread. */
  readonly details: Details | undefined;
  readonly signal: AbortSignal | undefined;
  /** Called with how many samples, at the analysis rate, have been listened to. */
  readonly report: (heard: number) => void;
}

/** Settles as `work` does, or rejects with the signal's reason as soon as that aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}
