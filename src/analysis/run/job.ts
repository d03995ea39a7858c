import type { AnalyzerOptions } from '../types.js';

/** An analysis that is ready to run, here or in a worker. */
export interface Job {
  readonly channels: readonly Float32Array[];
  readonly options: Required<AnalyzerOptions>;
  readonly weights: Uint8Array;
  readonly signal: AbortSignal | undefined;
  /** Called with the fraction of the samples that have been taken in. */
  readonly report: (fraction: number) => void;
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
