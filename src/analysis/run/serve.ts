import { Workspace } from '../kernels/workspace.js';
import { type BeatModels, complete, Pipeline } from '../pipeline.js';
import type { Findings, TempoRange } from '../types.js';

/** What the page sends for each analysis: the set-up, then pieces of what its intake emits, then the end. */
export type Request =
  { range: Required<TempoRange>; models: BeatModels } | { piece: Float32Array<ArrayBuffer> } | { timeScale: number };

/** What the worker answers: how many samples each piece had, and then the outcome. */
export type Reply = { heard: number } | { findings: Findings } | { error: unknown };

/** The worker's side of one analysis after another: the handler of their requests. */
export function serve(reply: (message: Reply) => void): (request: Request) => void {
  let pipeline: Pipeline;
  return (request) => {
    try {
      if ('range' in request) {
        pipeline = new Pipeline(new Workspace(), request.range, request.models);
      } else if ('piece' in request) {
        pipeline.push(request.piece);
        reply({ heard: request.piece.length });
      } else {
        reply({ findings: complete(pipeline.finish(request.timeScale)) });
      }
    } catch (error) {
      reply({ error });
    }
  };
}
