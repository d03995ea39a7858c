import type { Workspace } from '../kernels/workspace.js';
import type { Model } from '../network/model.js';
import { Network } from '../network/network.js';
import { TEMPO_BINS } from '../network/tempo-bins.js';
import { Energy } from './energy.js';
import { OnsetFeatures } from './onset-features.js';
import { MOST_SAMPLES } from './resampler.js';
import { Series } from './series.js';
import { Spectra } from './spectra.js';

/** The beat network's outputs for a step: a beat and a downbeat for each of two frames, and from here on the tempo. */
const TEMPO_OUTPUT = 8;
/**
 * A step's opinion of the tempo is weighted by how surely there has lately been a beat, so that a beatless passage does
 * not vote. This much of that weight is left after each step, which makes it fade over 2 s.
 */
const VOTE_KEPT = 0.98;

/** All that is kept of the audio, at 4 KB a second. */
export interface Evidence {
  /** For each frame, the log odds of a beat. */
  beat: Float32Array;
  /** For each frame, the log odds that a beat there is a downbeat. */
  downbeat: Float32Array;
  /** The log odds of each tempo, for the whole song. See `tempoPlace`. */
  tempo: Float32Array;
  /** See `Energy`. */
  energy: Float32Array;
  /** See `Spectra`. */
  spectra: Uint8Array;
  /** See `Resampler.timeScale`. */
  timeScale: number;
}

/** The streaming half of the analysis: what an `Intake` emits in, evidence of beats out. */
export class Gatherer {
  readonly #space: Workspace;
  readonly #features: OnsetFeatures;
  readonly #network: Network;
  readonly #energy: Energy;
  readonly #spectra: Spectra;
  readonly #beat = new Series(Float32Array);
  readonly #downbeat = new Series(Float32Array);
  readonly #tempoSums: number;
  #vote = 0;
  #totalVotes = 0;

  constructor(space: Workspace, model: Model) {
    this.#space = space;
    this.#network = new Network(space, model, (outputs) => this.#note(outputs));
    this.#energy = new Energy(space);
    this.#spectra = new Spectra(space);
    this.#tempoSums = space.allocate(TEMPO_BINS);
    this.#features = new OnsetFeatures(space, (frames, count) => {
      this.#network.push(frames, count);
      this.#spectra.push(frames, count);
    });
  }

  push(samples: Float32Array): void {
    for (let from = 0; from < samples.length; from += MOST_SAMPLES) {
      const part = samples.subarray(from, from + MOST_SAMPLES);
      this.#energy.push(part);
      this.#features.push(part);
    }
  }

  /** Ends the stream. It yields wherever the work may be interrupted. */
  *finish(timeScale: number): Generator<void, Evidence> {
    this.#features.flush();
    yield* this.#network.flush();
    const sums = this.#space.heap.subarray(this.#tempoSums, this.#tempoSums + TEMPO_BINS);
    return {
      beat: this.#beat.values,
      downbeat: this.#downbeat.values,
      tempo: sums.map((sum) => sum / (this.#totalVotes || 1)),
      energy: this.#energy.series.values,
      spectra: this.#spectra.series.values,
      timeScale,
    };
  }

  #note(outputs: number): void {
    const { heap, kernels } = this.#space;
    for (let at = outputs; at < outputs + 4; at += 2) {
      this.#beat.add(heap[at]);
      this.#downbeat.add(heap[at + 1]);
    }
    const chance = 1 / (1 + Math.exp(-Math.max(heap[outputs], heap[outputs + 2])));
    this.#vote = Math.max(chance, this.#vote * VOTE_KEPT);
    this.#totalVotes += this.#vote;
    kernels.addScaled(this.#tempoSums, outputs + TEMPO_OUTPUT, this.#vote, TEMPO_BINS);
  }
}
