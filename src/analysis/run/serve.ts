import { complete, Pipeline } from '../pipeline.js';
import type { Findings } from '../types.js';
import type { Job } from './job.js';

/** What the page sends: the set-up, then pieces of audio, then null for the end. */
export type Request = Pick<Job, 'options' | 'weights'> | { piece: Float32Array<ArrayBuffer>[] } | null;

/** What the worker answers: each piece back, to be filled again, and then the outcome. */
export type Reply = { piece: Float32Array<ArrayBuffer>[] } | { findings: Findings } | { error: unknown };

/** The worker's side of one analysis: the handler of its requests. */
export function serve(reply: (message: Reply, transfer: ArrayBuffer[]) => void): (request: Request) => void {
  let pipeline: Pipeline;
  return (request) => {
    try {
      if (!request) {
        reply({ findings: complete(pipeline.finish()) }, []);
      } else if ('piece' in request) {
        pipeline.push(request.piece);
        reply(
          request,
          request.piece.map(({ buffer }) => buffer),
        );
      } else {
        pipeline = new Pipeline(request.options, request.weights);
      }
    } catch (error) {
      reply({ error }, []);
    }
  };
}
