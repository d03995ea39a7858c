import { Howler } from 'howler';
import { onTestFinished } from 'vitest';
import { createAlarm } from '../../src/clock/alarm.js';
import { runningContext } from './browser.js';
import { steppedContext } from './stepped-context.js';

/** The blocks in one device buffer. */
const BUFFER = 4;

/**
 * Gives Howler, for this test, a context that waits for the page. It is driven by the library's own alarms, so however
 * slow the machine is, no sound is rendered before the code that was due to schedule it has run.
 */
export async function pacedContext() {
  await runningContext();
  const real = { ctx: Howler.ctx, masterGain: Howler.masterGain };
  const { context, step } = steppedContext();
  Object.assign(Howler, { ctx: context, masterGain: new GainNode(context) });
  Howler.masterGain.connect(context.destination);

  const period = (BUFFER * 128_000) / context.sampleRate;
  const alarm = createAlarm(async () => {
    const due = performance.now() + period;
    await step(BUFFER);
    alarm.set(Math.max(0, due - performance.now()));
  });
  alarm.set(0);
  onTestFinished(() => {
    alarm.dispose();
    Object.assign(Howler, real);
  });

  /** Resolves once this many more seconds have been rendered. */
  async function pass(seconds) {
    const goal = context.currentTime + seconds;
    while (context.currentTime < goal) await new Promise((resolve) => setTimeout(resolve, 5));
  }
  return { context, pass };
}
