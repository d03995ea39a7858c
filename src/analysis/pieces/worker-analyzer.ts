import { whenAborted } from '../../loading/signals.js';
import { BeatGrid } from '../../time/beat-grid.js';
import { startWorker } from '../../workers/start-worker.js';
import type { Models } from '../analysis-stream.js';
import type { Analysis, AnalyzerOptions, DetailOptions } from '../types.js';
import type { Piece, Reply, Request } from './serve.js';

/** Fetches the networks that these options need. The worker has none of its own, so those for hits load only if asked for. */
async function fetchModels({ hits }: DetailOptions): Promise<Models> {
  const [{ BEAT_MODELS }, hitWeights] = await Promise.all([
    import('../network/weights/beat-models.js'),
    hits ? import('../network/weights/hits.js') : undefined,
  ]);
  return { ...BEAT_MODELS, hits: hitWeights?.HIT_MODEL };
}

/** An `Analyzer` in a worker, since finishing an hour would hold a page up for seconds. It takes one call at a time. */
export class WorkerAnalyzer {
  readonly #worker: Worker;
  readonly #models: Models;
  readonly #signal: AbortSignal;
  #reject: ((reason: unknown) => void) | undefined;

  /** Starts one, which lives until `signal` aborts. Nothing if the page's policy refuses the worker. */
  static async open(wanted: DetailOptions, signal: AbortSignal): Promise<WorkerAnalyzer | undefined> {
    const [{ source }, models] = await Promise.all([import('./worker-source.js'), fetchModels(wanted)]);
    const worker = await startWorker('analyzer', source).catch(() => undefined);
    return worker && new WorkerAnalyzer(worker, models, signal);
  }

  private constructor(worker: Worker, models: Models, signal: AbortSignal) {
    this.#worker = worker;
    this.#models = models;
    this.#signal = signal;
    worker.onerror = ({ message }) => this.#reject?.(new Error(`The analysis worker failed: ${message}`));
    whenAborted(signal, () => {
      worker.terminate();
      this.#reject?.(signal.reason);
    });
  }

  async start(options: AnalyzerOptions): Promise<void> {
    await this.#ask({ options, models: this.#models });
  }

  /** Takes the piece away, and resolves with it once it has been heard. */
  async push(piece: Piece): Promise<Piece> {
    const reply = await this.#ask(
      { piece },
      piece.map(({ buffer }) => buffer),
    );
    return reply.piece as Piece;
  }

  async finish(): Promise<Analysis> {
    const { json } = await this.#ask({ finish: true });
    const found = JSON.parse(json as string);
    return { ...found, grid: found.grid && BeatGrid.fromJSON(found.grid) };
  }

  #ask(request: Request, transfer: ArrayBuffer[] = []): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.#signal.throwIfAborted();
      this.#reject = reject;
      this.#worker.onmessage = ({ data }: MessageEvent<Reply>) =>
        'error' in data ? reject(data.error) : resolve(data);
      this.#worker.postMessage(request, transfer);
    });
  }
}
