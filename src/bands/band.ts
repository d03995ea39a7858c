import { invalid } from '../check/invalid.js';
import type { BandSettings } from './band-options.js';
import type { Frame } from './frame.js';
import { type Bounds, HIGH_THRESHOLD, LOW_THRESHOLD, MEASUREMENTS, measure } from './measure.js';
import { NOTE_COUNT } from './notes.js';

/** A vector of three.js, Babylon.js and the like. It takes as many values as it has components. */
export interface Vector {
  x: number;
  y?: number;
  z?: number;
  w?: number;
}

/** An array or a typed array. */
export interface NumberList {
  length: number;
  [index: number]: number;
}

/** A function that measures a range of notes. Call it after each `update()`. Every value is from 0 to 1. */
export interface Band {
  /**
   * Measures, and returns `bounds`. It writes the values into an array or typed array from `offset`, or into the `x`,
   * `y`, `z` and `w` that a vector has.
   */
  (target?: NumberList | Vector | null, offset?: number): Readonly<Bounds>;
  /** The values of the latest call, in the order of the template. It is one array, changed in place. */
  readonly values: Float32Array;
  /** The window, with its thresholds as adapted. It is one object, changed in place. */
  readonly bounds: Readonly<Bounds>;
}

/** Values that each move towards a goal, by the same amount in the same time at any frame rate. */
class Smoother {
  readonly values: Float64Array;
  readonly goals: Float64Array;
  readonly #factors: Float64Array;
  readonly #snap: number;
  readonly #frame: Frame;
  // A field that starts as undefined would box every float that is stored in it.
  #age = 0;

  constructor(frame: Frame, factors: readonly number[], snap: number) {
    this.values = new Float64Array(factors.length);
    this.goals = new Float64Array(factors.length);
    this.#factors = Float64Array.from(factors);
    this.#snap = snap;
    this.#frame = frame;
    this.#age = frame.age - frame.span;
  }

  move(): void {
    const { values, goals } = this;
    const frames = this.#frame.age - this.#age;
    this.#age = this.#frame.age;
    for (let i = 0; i < values.length; i++) {
      const factor = this.#factors[i] < 0 && goals[i] > values[i] ? this.#snap : Math.abs(this.#factors[i]);
      values[i] = factor === 1 ? goals[i] : goals[i] + (values[i] - goals[i]) * (1 - factor) ** frames;
    }
  }
}

/** Aims the two thresholds at either side of the mean level of the notes that are within the band's limits. */
function aimThresholds(notes: Float32Array, { from, to, low, high, adapt }: BandSettings, goals: Float64Array): void {
  let sum = 0;
  let count = 0;
  for (let note = from; note <= to && note < NOTE_COUNT; note++) {
    if (notes[note] <= low) continue;
    sum += Math.min(1, (notes[note] - low) / (high - low));
    count++;
  }
  goals[0] = Math.max(0, sum / (count || 1) - adapt[0]);
  goals[1] = Math.min(1, sum / (count || 1) + adapt[2]);
}

function write(values: Float32Array, target: NumberList | Vector, offset: number): void {
  if (typeof target === 'object' && 'x' in target) {
    target.x = values[0];
    if (values.length > 1 && 'y' in target) target.y = values[1];
    if (values.length > 2 && 'z' in target) target.z = values[2];
    if (values.length > 3 && 'w' in target) target.w = values[3];
    return;
  }
  const grows = Array.isArray(target);
  if (!grows && !ArrayBuffer.isView(target)) throw invalid('target', 'an array, a typed array or a vector', target);
  if (!Number.isInteger(offset) || offset < 0) throw invalid('offset', 'a whole number of 0 or more', offset);
  if (!grows && !(offset + values.length <= target.length)) {
    throw invalid(
      'target.length',
      `at least ${offset + values.length}, for the offset and the template`,
      target.length,
    );
  }
  for (let i = 0; i < values.length; i++) target[offset + i] = values[i];
}

/** A band that reads `frame`. */
export function createBand(frame: Frame, settings: BandSettings): Band {
  const { template, from, to, low, high, smooth, snap, adapt } = settings;
  const bounds: Bounds = { from, to, low, high };
  const values = new Float32Array(template.length);
  const raw = new Float64Array(MEASUREMENTS);
  const outputs = new Smoother(frame, smooth, snap);
  // As shares of the way from `low` to `high`.
  const thresholds = new Smoother(frame, [adapt[1], adapt[3]], snap);
  thresholds.values[1] = 1;

  const band = (target?: NumberList | Vector | null, offset = 0): Bounds => {
    aimThresholds(frame.notes, settings, thresholds.goals);
    thresholds.move();
    raw[LOW_THRESHOLD] = thresholds.values[0];
    raw[HIGH_THRESHOLD] = Math.max(thresholds.values[0], thresholds.values[1]);
    bounds.low = low + raw[LOW_THRESHOLD] * (high - low);
    bounds.high = low + raw[HIGH_THRESHOLD] * (high - low);
    measure(frame.notes, bounds, raw);
    for (let i = 0; i < values.length; i++) outputs.goals[i] = raw[template[i]];
    outputs.move();
    values.set(outputs.values);
    if (target !== undefined && target !== null) write(values, target, offset);
    return bounds;
  };
  return Object.assign(band, { values, bounds });
}
