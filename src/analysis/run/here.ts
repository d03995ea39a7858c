import { Workspace } from '../kernels/workspace.js';
import { BEAT_MODELS } from '../network/weights/beat-models.js';
import { Pipeline } from '../pipeline.js';
import type { Findings } from '../types.js';
import type { Job } from './job.js';
import { runInSlices } from './slices.js';
import { takeIn } from './take-in.js';

/** Four frames, which is as few as the kernels take at once. That keeps a step short even before its code is compiled. */
const PIECE_SAMPLES = 640;

/** Runs a job on this thread, in short slices. */
export function runHere(job: Job): Promise<Findings> {
  let heard = 0;
  function* steps(): Generator<void, Findings> {
    const space = new Workspace();
    yield;
    const pipeline = new Pipeline(space, job.range, BEAT_MODELS);
    yield;
    const timeScale = yield* takeIn(space, job, PIECE_SAMPLES, (piece) => {
      pipeline.push(piece);
      heard += piece.length;
    });
    return yield* pipeline.finish(timeScale);
  }
  return runInSlices(steps(), job.signal, () => job.report(heard));
}
