import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { Details } from './details/details.js';
import { Intake } from './evidence/intake.js';
import { Workspace } from './kernels/workspace.js';
import { BEAT_MODELS } from './network/weights/beat-models.js';
import { HIT_MODEL } from './network/weights/hits.js';
import { checkChannels, checkDetails, checkRange, checkSampleRate, SHARED_OPTIONS } from './options.js';
import { complete, Pipeline } from './pipeline.js';
import type { Analysis, AnalyzerOptions } from './types.js';
import { withGrid } from './with-grid.js';

interface Stages {
  readonly space: Workspace;
  readonly pipeline: Pipeline;
  readonly details: Details | undefined;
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
  #length = 0;

  constructor(options: AnalyzerOptions) {
    checkKeys('new Analyzer() options', options, ['sampleRate', ...SHARED_OPTIONS]);
    this.#sampleRate = checkSampleRate(options.sampleRate);
    const space = new Workspace();
    const wanted = { hits: options.hits ? HIT_MODEL : undefined, sections: options.sections ?? false };
    const details = checkDetails(options) ? new Details(new Workspace(), this.#sampleRate, wanted) : undefined;
    this.#stages = { space, details, pipeline: new Pipeline(space, checkRange(options), BEAT_MODELS) };
  }

  /** Takes the next samples: an array for each channel, all of one length. They may be reused once this returns. */
  push(channels: readonly Float32Array[]): void {
    checkChannels(channels);
    const stages = this.#open('push');
    stages.intake ??= new Intake(
      stages.space,
      this.#sampleRate,
      channels.length,
      (samples) => stages.pipeline.push(samples),
      (mix) => stages.details?.push(mix),
    );
    if (channels.length !== stages.intake.channelCount) {
      throw invalid('channels', `a list of ${stages.intake.channelCount}, as in the first push()`, channels);
    }
    complete(stages.intake.push(channels));
    this.#length += channels[0].length;
  }

  /** Ends the audio and gives its analysis. */
  finish(): Analysis {
    const { intake, pipeline, details } = this.#open('finish');
    this.#stages = undefined;
    const findings = complete(pipeline.finish(intake ? complete(intake.finish()) : 1));
    const duration = (1000 * this.#length) / this.#sampleRate;
    return withGrid(details ? complete(details.addTo(findings, duration)) : findings, duration);
  }

  #open(method: string): Stages {
    if (this.#stages) return this.#stages;
    throw new Error(`${method}() was called after finish(); make a new Analyzer for more audio`);
  }
}
