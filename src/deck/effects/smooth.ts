/** The time constant (s) of every change to an effect: too slow to click, and too quick to notice. */
const SMOOTHING = 0.005;

/** After this many ms a change has died away to well below hearing. */
const SETTLED_AFTER = 150;

/** Moves a parameter to a value without a click. */
export function glideTo(context: BaseAudioContext, param: AudioParam, value: number, smoothing = SMOOTHING): void {
  param.setTargetAtTime(value, context.currentTime, smoothing);
}

/** Calls back once a change that is made now has died away. */
export function whenSettled(context: BaseAudioContext, callback: () => void): void {
  // Timed by the audio clock, which an offline or suspended context does not share with the page.
  const timer = new ConstantSourceNode(context, { offset: 0 });
  timer.connect(context.destination);
  timer.onended = () => {
    timer.disconnect();
    callback();
  };
  timer.start();
  timer.stop(context.currentTime + SETTLED_AFTER / 1000);
}

/** Ends an effect's output without a click. `release` is called once it is silent. */
export function fadeAndDisconnect(output: GainNode, release?: () => void): void {
  glideTo(output.context, output.gain, 0);
  whenSettled(output.context, () => {
    output.disconnect();
    release?.();
  });
}
