import { AnalysisStream } from './analysis-stream.js';
import { BEAT_MODELS } from './network/weights/beat-models.js';
import { HIT_MODEL } from './network/weights/hits.js';
import type { Analysis, AnalyzerOptions } from './types.js';

/**
 * Does what `analyze` does, for audio that arrives in pieces, on the calling thread. It keeps none of the samples,
 * so the audio may be hours long, and the answer does not depend on how it is cut up.
 *
 * None of its calls can wait for a download, so a bundle that imports it holds the network for hits too.
 *
 * @example
 * const analyzer = new Analyzer({ sampleRate: 44_100, hits: true });
 * for await (const [left, right] of pieces) analyzer.push([left, right]);
 * const { tempo, beats, hits } = analyzer.finish();
 */
export class Analyzer {
  /** Dropped by `finish`, so that an analyzer which is kept does not keep its working memory. */
  #stream: AnalysisStream | undefined;

  /** @throws A `TypeError` or `RangeError` that names the option, if one is unknown or has a value that it cannot take. */
  constructor(options: AnalyzerOptions) {
    this.#stream = new AnalysisStream(options, { ...BEAT_MODELS, hits: HIT_MODEL });
  }

  /**
   * Takes the next samples: an array for each channel, all of one length. They may be reused once this returns.
   *
   * @throws If the channels are not `Float32Array`s of one length, if their number differs from that of the first push,
   * if a sample is not finite, or after `finish`.
   */
  push(channels: readonly Float32Array[]): void {
    this.#open('push').push(channels);
  }

  /**
   * Ends the audio and gives its analysis.
   *
   * @throws If it has been called before.
   */
  finish(): Analysis {
    const stream = this.#open('finish');
    this.#stream = undefined;
    return stream.finish();
  }

  #open(method: string): AnalysisStream {
    if (this.#stream) return this.#stream;
    throw new Error(`${method}() was called after finish(); make a new Analyzer for more audio`);
  }
}
