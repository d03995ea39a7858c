import { checkKeys } from '../check/keys.js';
import { fromBase64 } from './kernels/base64.js';
import { WEIGHTS } from './listen/weights.js';
import { checkChannels, checkRange, checkSampleRate } from './options.js';
import { complete, Pipeline } from './pipeline.js';
import type { Analysis, AnalyzerOptions } from './types.js';
import { withGrid } from './with-grid.js';

/**
 * Does what `analyze` does, for audio that arrives in pieces, on the calling thread. It keeps none of the samples,
 * so the audio may be hours long, and the answer does not depend on how it is cut up.
 */
export class Analyzer {
  #pipeline: Pipeline | undefined;

  constructor(options: AnalyzerOptions) {
    checkKeys('new Analyzer() options', options, ['sampleRate', 'minTempo', 'maxTempo']);
    const checked = { sampleRate: checkSampleRate(options.sampleRate), ...checkRange(options) };
    this.#pipeline = new Pipeline(checked, fromBase64(WEIGHTS));
  }

  /** Takes the next samples: an array for each channel, all of one length. They may be reused once this returns. */
  push(channels: readonly Float32Array[]): void {
    checkChannels(channels);
    this.#open('push').push(channels);
  }

  /** Ends the audio and gives its analysis. */
  finish(): Analysis {
    const pipeline = this.#open('finish');
    this.#pipeline = undefined;
    return withGrid(complete(pipeline.finish()));
  }

  #open(method: string): Pipeline {
    if (this.#pipeline) return this.#pipeline;
    throw new Error(`${method}() was called after finish(); make a new Analyzer for more audio`);
  }
}
