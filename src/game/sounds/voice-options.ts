import { invalid } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber, checkOptional } from '../../check/values.js';
import type { VoiceOptions } from './types.js';

type Ranges = Record<string, readonly [min: number, max: number]>;

const HOUR = 3_600_000;
/** The furthest that anything may be from the listener. */
const FAR = 1e9;
const RANGES: Ranges = {
  volume: [0, 16],
  pan: [-1, 1],
  pitch: [-48, 48],
  attack: [0, HOUR],
  decay: [0, HOUR],
  sustain: [0, 1],
  release: [0, HOUR],
  duration: [0, 24 * HOUR],
  reverb: [0, 1],
};
const PANNER_RANGES: Ranges = {
  refDistance: [0, FAR],
  maxDistance: [1 / FAR, FAR],
  rolloffFactor: [0, FAR],
  coneInnerAngle: [0, 360],
  coneOuterAngle: [0, 360],
  coneOuterGain: [0, 1],
};
const PANNER_MODELS = { panningModel: ['equalpower', 'HRTF'], distanceModel: ['linear', 'inverse', 'exponential'] };

export const VOICE_KEYS = [...Object.keys(RANGES), 'position', 'orientation', 'panner', 'loop'];

function checkRanges(name: string, options: object, ranges: Ranges): void {
  for (const [key, value] of Object.entries(options)) {
    if (key in ranges && value !== undefined) checkNumber(`${name}.${key}`, value, ...ranges[key]);
  }
}

function checkVector(name: string, vector: unknown): void {
  if (vector === undefined) return;
  if (!Array.isArray(vector) || vector.length !== 3) throw invalid(name, '[x, y, z]', vector);
  for (const [i, value] of vector.entries()) checkNumber(`${name}[${i}]`, value, -FAR, FAR);
}

function checkPanner(name: string, panner: VoiceOptions['panner']): void {
  if (panner === undefined) return;
  checkKeys(name, panner, [...Object.keys(PANNER_MODELS), ...Object.keys(PANNER_RANGES)]);
  checkRanges(name, panner, PANNER_RANGES);
  for (const [key, models] of Object.entries(PANNER_MODELS)) {
    const model = panner[key as keyof typeof PANNER_MODELS];
    if (model !== undefined && !models.includes(model)) {
      throw invalid(`${name}.${key}`, `one of '${models.join("', '")}'`, model);
    }
  }
}

/** Throws unless `options` has only these `keys`, each with a value that it can have. */
export function checkVoiceOptions(name: string, options: VoiceOptions, keys: readonly string[]): void {
  checkKeys(name, options, keys);
  checkRanges(name, options, RANGES);
  checkOptional(`${name}.loop`, options.loop, 'boolean');
  checkVector(`${name}.position`, options.position);
  checkVector(`${name}.orientation`, options.orientation);
  checkPanner(`${name}.panner`, options.panner);
  if (options.pan !== undefined && options.position !== undefined) {
    throw new TypeError(`${name} takes pan or position, not both; remove one`);
  }
}

/** A sound's own options, overridden by those that one playing of it is given. */
export function mergeOptions(own: VoiceOptions, given: VoiceOptions): VoiceOptions {
  const defined = <T extends object>(options: T | undefined): Partial<T> =>
    Object.fromEntries(Object.entries(options ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
  const merged = { ...own, ...defined(given), panner: { ...own.panner, ...defined(given.panner) } };
  if (given.pan !== undefined) merged.position = undefined;
  if (!merged.position && (given.orientation || given.panner)) {
    throw new TypeError('orientation and panner are for a sound with a position; give it one');
  }
  return merged;
}
