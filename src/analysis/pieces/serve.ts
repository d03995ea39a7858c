import { AnalysisStream, type Models } from '../analysis-stream.js';
import type { AnalyzerOptions } from '../types.js';

/** The next samples of each channel. */
export type Piece = Float32Array<ArrayBuffer>[];

/** What the page sends: the options of an `Analyzer` with the networks that they need, then its pieces, then the end. */
export type Request = { options: AnalyzerOptions; models: Models } | { piece: Piece } | { finish: true };

/** Each request has one reply. A piece is handed back to be filled again, and the analysis comes as JSON. */
export interface Reply {
  readonly piece?: Piece;
  readonly json?: string;
  readonly error?: unknown;
}

/** The worker's side of an `Analyzer`: the handler of its requests. */
export function serve(reply: (reply: Reply, transfer: ArrayBuffer[]) => void): (request: Request) => void {
  let analyzer: AnalysisStream;
  return (request) => {
    try {
      if ('options' in request) {
        analyzer = new AnalysisStream(request.options, request.models);
        reply({}, []);
      } else if ('piece' in request) {
        analyzer.push(request.piece);
        reply(
          request,
          request.piece.map(({ buffer }) => buffer),
        );
      } else reply({ json: JSON.stringify(analyzer.finish()) }, []);
    } catch (error) {
      reply({ error }, []);
    }
  };
}
