let probing: Promise<number> | undefined;

async function probe(): Promise<number> {
  const [frames, sampleRate] = [256, 32_768];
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
