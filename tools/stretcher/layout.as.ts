/** The window of a grain, in seconds. One of 80 ms or less cannot tell the notes of a chord apart. */
const WINDOW = 0.128;
/** The longest hop between grains, in seconds. Beyond a quarter of the window, a grain is too faint to restore. */
const LONGEST_HOP = 0.03;
/** How long (s) the sound takes to cross to the grain of an attack, just ahead of that attack. */
const SPLICE = 0.002;

/** The frames that each call of `render` gives. */
export const CHUNK = 128;
/** The floats in a vector. */
export const LANES = 4;

/** The sizes that all stages share. Lengths are in frames. */
@unmanaged
class Layout {
  sampleRate: f64 = 0;
  /** Always even, since two channels go through one transform. */
  channels: i32 = 0;
  window: i32 = 0;
  /** The length of the transform, and half of it. */
  size: i32 = 0;
  bins: i32 = 0;
  splice: i32 = 0;
  /** How far from its centre a grain can be heard. */
  reach: i32 = 0;
}

export const layout = new Layout();

export function framesIn(seconds: f64): i32 {
  return i32(nearest(seconds * layout.sampleRate));
}

export function binsIn(hertz: f64): i32 {
  return i32(ceil((hertz * layout.size) / layout.sampleRate));
}

export function roundedDown(count: i32, multiple: i32): i32 {
  return count - (count % multiple);
}

/** The smallest power of two that is at least `length`. */
export function powerOfTwoFor(length: i32): i32 {
  return 1 << (32 - clz(length - 1));
}

/** The smallest transform that holds a window. The FFT takes a power of two, or six times a power of four. */
function sizeFor(window: i32): i32 {
  let sixfold = 6;
  while (sixfold < window) sixfold *= 4;
  return min(sixfold, powerOfTwoFor(window));
}

export function setUpLayout(channels: i32, sampleRate: f64): void {
  layout.sampleRate = sampleRate;
  layout.channels = channels + (channels % 2);
  // Each half of the window must be a whole number of vectors.
  layout.window = roundedDown(framesIn(WINDOW), 2 * LANES);
  layout.size = sizeFor(layout.window);
  layout.bins = layout.size / 2;
  layout.splice = framesIn(SPLICE);
  layout.reach = roundedDown(framesIn(LONGEST_HOP) + layout.splice + LANES, LANES);
}
