/**
 * A context that passes for a running one, but renders only when `step` is called. It is the browser's own offline
 * renderer, so the sound is real. It uses nothing from outside itself, so that it can be sent into a page.
 */
export function steppedContext() {
  const sampleRate = 44_100;
  const context = new OfflineAudioContext(1, 120 * sampleRate, sampleRate);
  const [suspend, resume] = [context.suspend.bind(context), context.resume.bind(context)];
  const ignore = async () => {};
  Object.defineProperties(context, {
    state: { value: 'running' },
    baseLatency: { value: 512 / sampleRate },
    resume: { value: ignore },
    suspend: { value: ignore },
  });
  let frame = 0;
  /** Renders a whole number of blocks of 128 frames. */
  async function step(blocks) {
    const started = frame > 0;
    frame += 128 * blocks;
    // A time is rounded up to a block, so one that is a frame short is safe from rounding errors.
    const reached = suspend((frame - 1) / sampleRate);
    if (started) resume();
    else context.startRendering();
    await reached;
  }
  return { context, step };
}
