import { nextTask } from '../../workers/next-task.js';
import { BLOCK_SECONDS } from '../listen/listener.js';
import { Pipeline } from '../pipeline.js';
import type { Findings } from '../types.js';
import type { Job } from './job.js';

/** The thread is given back after this long. With the step that overruns it, that is well within a 16 ms frame. */
const SLICE_MS = 5;

/** Runs a job on this thread, in short slices. */
export async function runInSlices({ channels, options, weights, signal, report }: Job): Promise<Findings> {
  const { length } = channels[0];
  const size = Math.round(BLOCK_SECONDS * options.sampleRate);
  let taken = 0;
  function* steps(): Generator<void, Findings> {
    const pipeline = new Pipeline(options, weights);
    yield;
    // The stages are set up in a step of their own.
    pipeline.push(channels.map((channel) => channel.subarray(0, 0)));
    for (; taken < length; taken += size) {
      yield;
      pipeline.push(channels.map((channel) => channel.subarray(taken, taken + size)));
    }
    return yield* pipeline.finish();
  }
  for (const work = steps(); ; report(taken / length)) {
    await nextTask();
    signal?.throwIfAborted();
    for (const until = performance.now() + SLICE_MS; performance.now() < until; ) {
      const step = work.next();
      if (step.done) return step.value;
    }
  }
}
