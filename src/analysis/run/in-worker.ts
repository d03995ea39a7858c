import source from '../../../workers/analysis.ts?source';
import { startWorker } from '../../workers/start-worker.js';
import type { Findings } from '../types.js';
import { runInSlices } from './in-slices.js';
import { abortable, type Job } from './job.js';
import type { Reply, Request } from './serve.js';

/** Samples in a piece, over all its channels: 2 MB, which the page copies in about a millisecond. */
const PIECE_SAMPLES = 2 ** 19;
/** Pieces under way at once, so that the worker has the next while the page refills the last. */
const PIECES = 3;

/** Feeds the worker copies of the samples, through a few buffers that go back and forth. */
function feed(worker: Worker, { channels, options, weights, signal, report }: Job): Promise<Findings> {
  const { length } = channels[0];
  const size = Math.floor(PIECE_SAMPLES / channels.length);
  const post = (request: Request, transfer: ArrayBuffer[] = []): void => worker.postMessage(request, transfer);
  let [sent, taken] = [0, 0];
  const send = (spare?: Float32Array<ArrayBuffer>[]): void => {
    const count = Math.min(size, length - sent);
    if (!count) return;
    const piece = channels.map((channel, i) => {
      if (channel.length !== length)
        throw new Error('The samples were transferred away while they were being analysed');
      const copy = spare?.[i].subarray(0, count) ?? new Float32Array(count);
      copy.set(channel.subarray(sent, sent + count));
      return copy;
    });
    post(
      { piece },
      piece.map(({ buffer }) => buffer),
    );
    sent += count;
    if (sent === length) post(null);
  };
  const outcome = new Promise<Findings>((resolve, reject) => {
    worker.onerror = ({ message }) => reject(new Error(`The analysis worker failed: ${message}`));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      try {
        if ('error' in data) throw data.error;
        if ('findings' in data) return resolve(data.findings);
        taken += data.piece[0].length;
        send(data.piece);
        report(taken / length);
      } catch (error) {
        reject(error);
      }
    };
    post({ options, weights });
    for (let i = 0; i < PIECES; i++) send();
  });
  return abortable(outcome, signal);
}

/** Runs a job in a worker of its own or, if the page's policy refuses one, here in short slices. */
export async function runInWorker(job: Job): Promise<Findings> {
  const starting = startWorker('analysis', source).catch(() => undefined);
  try {
    const worker = await abortable(starting, job.signal);
    return await (worker ? feed(worker, job) : runInSlices(job));
  } finally {
    starting.then((worker) => worker?.terminate());
  }
}
