import { checkRange, checkSampleRate } from '../analysis/options.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { LOUDEST, Tracker } from './tracker/tracker.js';
import { LIVE_MODEL } from './tracker/weights.js';
import type { LiveResult, TrackerOptions } from './types.js';

/**
 * Follows the beat of samples as they arrive, using only their past. It needs no browser, and its memory is fixed.
 *
 * @example
 * const tracker = new LiveTracker({ sampleRate: 48_000 });
 * const { tempo, beats } = tracker.push(mono);
 */
export class LiveTracker {
  readonly #tracker: Tracker;

  /** @throws A `TypeError` or `RangeError` that names the option, if one is unknown or has a value that it cannot take. */
  constructor(options: TrackerOptions) {
    checkKeys('LiveTracker', options, ['sampleRate', 'minTempo', 'maxTempo']);
    const sampleRate = checkSampleRate(options.sampleRate);
    this.#tracker = new Tracker({ sampleRate, ...checkRange(options) }, LIVE_MODEL);
  }

  /**
   * Takes the next mono samples. How they are cut into pushes changes nothing.
   *
   * @throws If `samples` is not a `Float32Array` of values from about -1 to 1. Such a push is not counted.
   */
  push(samples: Float32Array): LiveResult {
    if (samples?.[Symbol.toStringTag] !== 'Float32Array') {
      throw invalid('samples', 'a Float32Array of one channel, such as buffer.getChannelData(0)', samples);
    }
    for (let i = 0; i < samples.length; i++) {
      if (!(Math.abs(samples[i]) <= LOUDEST)) throw invalid(`samples[${i}]`, 'from about -1 to 1', samples[i]);
    }
    return this.#tracker.push(samples);
  }
}
