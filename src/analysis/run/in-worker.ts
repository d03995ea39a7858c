import { Workspace } from '../kernels/workspace.js';
import { BEAT_MODELS } from '../network/weights/beat-models.js';
import type { Findings } from '../types.js';
import { runHere } from './here.js';
import { abortable, type Job } from './job.js';
import type { Reply, Request } from './serve.js';
import { runInSlices } from './slices.js';
import { hireWorker, releaseWorker } from './spare-worker.js';
import { takeIn } from './take-in.js';

/** Samples in a piece: 8 s, which is worth a message and is ready within a few ms. */
const PIECE_SAMPLES = 2 ** 16;

/** Sends the worker a job. The page mixes and resamples it, so little is copied and the two threads work side by side. */
function* send(worker: Worker, job: Job): Generator<void, void> {
  const post = (request: Request, transfer: ArrayBuffer[] = []): void => worker.postMessage(request, transfer);
  post({ range: job.range, models: BEAT_MODELS });
  const space = new Workspace();
  yield;
  post({ timeScale: yield* takeIn(space, job, PIECE_SAMPLES, (piece) => post({ piece }, [piece.buffer])) });
}

async function consult(worker: Worker, job: Job): Promise<Findings> {
  const over = new AbortController();
  let heard = 0;
  const outcome = new Promise<Findings>((resolve, reject) => {
    worker.onerror = ({ message }) => reject(new Error(`The analysis worker failed: ${message}`));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      try {
        if ('error' in data) throw data.error;
        if ('findings' in data) return resolve(data.findings);
        heard += data.heard;
        job.report(heard);
      } catch (error) {
        reject(error);
      }
    };
    runInSlices(send(worker, job), over.signal).catch(reject);
  });
  try {
    return await abortable(outcome, job.signal);
  } finally {
    over.abort();
    // The handlers would keep the caller's samples alive for as long as the worker.
    worker.onmessage = worker.onerror = null;
  }
}

/** Runs a job with a worker or, if the page's policy refuses one, here in short slices. */
export async function runInWorker(job: Job): Promise<Findings> {
  const hiring = hireWorker();
  try {
    const worker = await abortable(hiring, job.signal);
    if (!worker) return await runHere(job);
    const findings = await consult(worker, job);
    releaseWorker(worker);
    return findings;
  } catch (error) {
    // Ending the worker is the only way to stop what it is doing.
    hiring.then((worker) => worker?.terminate());
    throw error;
  }
}
