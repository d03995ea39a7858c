import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { Intake } from './evidence/intake.js';
import { WEIGHTS } from './evidence/weights.js';
import { fromBase64 } from './kernels/base64.js';
import { Workspace } from './kernels/workspace.js';
import { checkChannels, checkRange, checkSampleRate } from './options.js';
import { complete, Pipeline } from './pipeline.js';
import type { Analysis, AnalyzerOptions } from './types.js';
import { withGrid } from './with-grid.js';

interface Stages {
  readonly space: Workspace;
  readonly pipeline: Pipeline;
  intake?: Intake;
}

/**
 * Does what `analyze` does, for audio that arrives in pieces, on the calling thread. It keeps none of the samples,
 * so the audio may be hours long, and the answer does not depend on how it is cut up.
 */
export class Analyzer {
  readonly #sampleRate: number;
  /** Dropped at the end, with their memory. The intake waits for the first samples, which say how many channels it has. */
  #stages: Stages | undefined;

  constructor(options: AnalyzerOptions) {
    checkKeys('new Analyzer() options', options, ['sampleRate', 'minTempo', 'maxTempo']);
    this.#sampleRate = checkSampleRate(options.sampleRate);
    const space = new Workspace();
    this.#stages = { space, pipeline: new Pipeline(space, checkRange(options), fromBase64(WEIGHTS)) };
  }

  /** Takes the next samples: an array for each channel, all of one length. They may be reused once this returns. */
  push(channels: readonly Float32Array[]): void {
    checkChannels(channels);
    const stages = this.#open('push');
    stages.intake ??= new Intake(stages.space, this.#sampleRate, channels.length, (mix) => stages.pipeline.push(mix));
    if (channels.length !== stages.intake.channelCount) {
      throw invalid('channels', `a list of ${stages.intake.channelCount}, as in the first push()`, channels);
    }
    complete(stages.intake.push(channels));
  }

  /** Ends the audio and gives its analysis. */
  finish(): Analysis {
    const { intake, pipeline } = this.#open('finish');
    this.#stages = undefined;
    return withGrid(complete(pipeline.finish(intake ? complete(intake.finish()) : 1)));
  }

  #open(method: string): Stages {
    if (this.#stages) return this.#stages;
    throw new Error(`${method}() was called after finish(); make a new Analyzer for more audio`);
  }
}
