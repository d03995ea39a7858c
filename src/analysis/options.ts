import { invalid } from '../check/invalid.js';
import { checkNumber, checkOptional } from '../check/values.js';
import type { DetailOptions, TempoRange } from './types.js';

const SLOWEST = 20;
const FASTEST = 400;
const DEFAULT_MIN = 55;
const DEFAULT_MAX = 215;
/** As many as Web Audio allows. */
const MOST_CHANNELS = 32;

/** The range with both ends. A missing end leaves at least an octave, in which any music has a tempo. */
export function checkRange({ minTempo, maxTempo }: TempoRange): Required<TempoRange> {
  if (minTempo !== undefined) checkNumber('minTempo', minTempo, SLOWEST, FASTEST);
  if (maxTempo !== undefined) checkNumber('maxTempo', maxTempo, SLOWEST, FASTEST);
  const min = minTempo ?? Math.max(SLOWEST, Math.min(DEFAULT_MIN, (maxTempo ?? Infinity) / 2));
  const max = maxTempo ?? Math.min(FASTEST, Math.max(DEFAULT_MAX, 2 * min));
  if (max < min) throw invalid('maxTempo', `at least minTempo, which is ${min}`, max);
  return { minTempo: min, maxTempo: max };
}

/** The options that `analyze` and `Analyzer` share. */
export const SHARED_OPTIONS = ['minTempo', 'maxTempo', 'hits', 'sections'];

/** Whether any details are asked for. */
export function checkDetails({ hits, sections }: DetailOptions): boolean {
  checkOptional('hits', hits, 'boolean');
  checkOptional('sections', sections, 'boolean');
  return Boolean(hits || sections);
}

/** Returns `value` if it is a sample rate that Web Audio allows. */
export function checkSampleRate(value: unknown): number {
  return checkNumber('sampleRate', value, 3000, 768_000);
}

/** Throws unless `channels` is a list of sample arrays of one length. */
export function checkChannels(channels: readonly Float32Array[]): void {
  if (!Array.isArray(channels) || !channels.length || channels.length > MOST_CHANNELS) {
    throw invalid('channels', `a list of 1 to ${MOST_CHANNELS} Float32Arrays, such as [left, right]`, channels);
  }
  for (const [i, channel] of channels.entries()) {
    // Unlike instanceof, the tag holds for an array from another realm, such as an iframe.
    if (channel?.[Symbol.toStringTag] !== 'Float32Array') throw invalid(`channels[${i}]`, 'a Float32Array', channel);
    if (channel.length !== channels[0].length) {
      throw invalid(`channels[${i}].length`, `${channels[0].length}, as in channels[0]`, channel.length);
    }
  }
}
