import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { Details } from './details/details.js';
import { Intake } from './evidence/intake.js';
import { Workspace } from './kernels/workspace.js';
import type { Model } from './network/model.js';
import { checkChannels, checkDetails, checkRange, checkSampleRate, SHARED_OPTIONS } from './options.js';
import { type BeatModels, complete, Pipeline } from './pipeline.js';
import type { Analysis, AnalyzerOptions } from './types.js';
import { withGrid } from './with-grid.js';

/** The networks of an analysis. The one for hits is needed only if the options ask for hits. */
export interface Models extends BeatModels {
  readonly hits?: Model;
}

/**
 * The work behind an `Analyzer`. The networks are passed in, so that a worker can run this without carrying weights
 * that nobody has asked for.
 */
export class AnalysisStream {
  readonly #sampleRate: number;
  readonly #space = new Workspace();
  readonly #pipeline: Pipeline;
  readonly #details: Details | undefined;
  /** Made on the first push, which is the first to say how many channels there are. */
  #intake: Intake | undefined;
  #length = 0;

  constructor(options: AnalyzerOptions, models: Models) {
    checkKeys('new Analyzer() options', options, ['sampleRate', ...SHARED_OPTIONS]);
    this.#sampleRate = checkSampleRate(options.sampleRate);
    const wanted = { hits: options.hits ? models.hits : undefined, sections: options.sections ?? false };
    this.#details = checkDetails(options) ? new Details(new Workspace(), this.#sampleRate, wanted) : undefined;
    this.#pipeline = new Pipeline(this.#space, checkRange(options), models);
  }

  push(channels: readonly Float32Array[]): void {
    checkChannels(channels);
    this.#intake ??= new Intake(
      this.#space,
      this.#sampleRate,
      channels.length,
      (samples) => this.#pipeline.push(samples),
      (mix) => this.#details?.push(mix),
    );
    if (channels.length !== this.#intake.channelCount) {
      throw invalid('channels', `a list of ${this.#intake.channelCount}, as in the first push()`, channels);
    }
    complete(this.#intake.push(channels));
    this.#length += channels[0].length;
  }

  /** Ends the audio and gives its analysis. Nothing may be called after this. */
  finish(): Analysis {
    const findings = complete(this.#pipeline.finish(this.#intake ? complete(this.#intake.finish()) : 1));
    const duration = (1000 * this.#length) / this.#sampleRate;
    return withGrid(this.#details ? complete(this.#details.addTo(findings, duration)) : findings, duration);
  }
}
