// Divides a spectrum into partials. A partial is a peak, with the bins down to the valley on either side.
import { binsIn, layout } from './layout.as';
import { spectrum } from './spectrum.as';

/**
 * Below this frequency (Hz) notes lie close together, and a peak need only be above the bins next to it. Higher up it
 * must be above two on either side, which spares much work on noise.
 */
const CROWDED = 1000;

@unmanaged
export class Partial {
  peak: i32;
  /** Its bins run from `start` up to `end`. */
  start: i32;
  end: i32;
  /** Whether it fails to stand out from the bins around it. */
  isNoise: bool;
  /** In turns for each frame. */
  frequency: f64;
  /** The angle by which all its bins are turned. */
  rotation: f64;
}

let list: usize = 0;
export let partialCount = 0;

export function setUpPartials(): void {
  // No two peaks are neighbours, so there is at most one for every two bins.
  list = heap.alloc((layout.bins / 2) * offsetof<Partial>());
}

export function partialAt(index: i32): Partial {
  return changetype<Partial>(list + index * offsetof<Partial>());
}

/** The top of a parabola through three bins. On the eighth root of the power, a Hann window's peak is close to one. */
function frequencyAt(peak: i32): f64 {
  if (!peak) return 0;
  const roots = f32x4.sqrt(f32x4.sqrt(f32x4.sqrt(spectrum.power.four(peak - 1))));
  const below = f32x4.extract_lane(roots, 0);
  const above = f32x4.extract_lane(roots, 2);
  const curvature = f32x4.extract_lane(roots, 1) * 2 - below - above;
  return (f64(peak) + (0.5 * (above - below)) / (curvature + 1e-20)) / layout.size;
}

function valleyBetween(lowPeak: i32, highPeak: i32): i32 {
  const power = spectrum.power;
  let valley = highPeak;
  // Positive floats are in the same order as their bits, and integers can be chosen between without a branch.
  let least = reinterpret<i32>(power[highPeak]);
  for (let bin = lowPeak + 1; bin < highPeak; bin++) {
    const bits = reinterpret<i32>(power[bin]);
    valley = select(bin, valley, bits < least);
    least = min(bits, least);
  }
  return valley;
}

function addPartial(peak: i32): void {
  const partial = partialAt(partialCount);
  partial.peak = peak;
  partial.start = 0;
  partial.end = layout.bins;
  partial.frequency = frequencyAt(peak);
  if (partialCount) {
    const below = partialAt(partialCount - 1);
    partial.start = valleyBetween(below.peak, peak);
    below.end = partial.start;
  }
  partialCount++;
}

export function findPartials(): void {
  const power = spectrum.power;
  const crowdedBins = binsIn(CROWDED);
  partialCount = 0;
  for (let bin = 0; bin < layout.bins; bin += 4) {
    const reach = bin < crowdedBins ? 1 : 2;
    const below = f32x4.pmax(power.four(bin - reach), power.four(bin - 1));
    const above = f32x4.pmax(power.four(bin + 1), power.four(bin + reach));
    const isPeak = v128.and(f32x4.gt(power.four(bin), below), f32x4.ge(power.four(bin), above));
    // The mask has a bit for each peak. Each turn takes the lowest bit, and then clears it.
    for (let lanes = i32x4.bitmask(isPeak); lanes; lanes &= lanes - 1) addPartial(bin + ctz(lanes));
  }
}
