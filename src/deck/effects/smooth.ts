/** The time constant (s) of every change to an effect: too slow to click, and too quick to notice. */
const SMOOTHING = 0.005;

/** After this many ms a change has died away to well below hearing. */
export const SETTLED_AFTER = 150;

/** Moves a parameter to a value without a click. */
export function glideTo(context: BaseAudioContext, param: AudioParam, value: number): void {
  param.setTargetAtTime(value, context.currentTime, SMOOTHING);
}
