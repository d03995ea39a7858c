let probing: Promise<number> | undefined;

/** Feeds a steady 1 into a delay that feeds itself. The output rises to 2 after two delays and whatever the browser adds. */
async function probe(): Promise<number> {
  // Both are powers of two, so that the delay is a whole number of frames with no rounding.
  const frames = 256;
  const sampleRate = 32_768;
  const context = new OfflineAudioContext(1, 4 * frames, sampleRate);
  const step = new ConstantSourceNode(context);
  const delay = new DelayNode(context, { delayTime: frames / sampleRate });
  step.connect(delay).connect(new GainNode(context)).connect(delay).connect(context.destination);
  step.start();
  const samples = (await context.startRendering()).getChannelData(0);
  return Math.max(0, samples.findIndex((sample) => sample > 1.5) - 2 * frames);
}

/** The frames that this browser adds to each trip round a feedback loop: one block in Chromium, and none by the standard. */
export function cycleDelay(): Promise<number> {
  probing ??= probe();
  return probing;
}
