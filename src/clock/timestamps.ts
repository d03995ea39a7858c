// What each browser's getOutputTimestamp() gives, from its source:
// - Chromium: the audio time that is leaving the speakers, and when. That is what the specification asks for.
// - Firefox: `currentTime` and `performance.now()`, with the output latency taken from both, so that it cancels out.
// - Safari from 18: the audio time that is handed to the device, and when, without the device's own delay.
// - Safari before 18: the same, but with `contextTime` divided by the sample rate.
// - WebKitGTK: a `performanceTime` with the audio time added to it, so that it runs at double speed.
// While a context is young, the last two look like an output with a plausible latency.

/** One look at a context's clocks. All are in ms. */
export interface Stamp {
  readonly currentTime: number;
  readonly contextTime: number;
  readonly performanceTime: number;
}

/** Over a shorter stretch (ms) than this, jitter could hide a wrong speed. */
const MIN_STRETCH = 20;

/** Whether both fields of the timestamp have advanced at real speed between two looks. */
export function advancesTruly(earlier: Stamp, later: Stamp): boolean {
  const stretch = later.contextTime - earlier.contextTime;
  return (
    stretch >= MIN_STRETCH &&
    Math.abs(later.performanceTime - earlier.performanceTime - stretch) <= 0.15 * stretch &&
    Math.abs(later.currentTime - earlier.currentTime - stretch) <= 0.5 * stretch
  );
}
