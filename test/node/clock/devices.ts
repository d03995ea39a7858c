// An audio device, and what each browser says of it from the first millisecond. Each formula is that of the function
// named beside it in the browser's source.
import { OutputClock } from '../../../src/clock/output-clock.js';

/** The `performance.now()` time at which the context starts to run. */
export const BIRTH = 5000;
const SAMPLE_RATE = 44_100;

/**
 * Each gets the device's latest callback: `at`, its `performance.now()` time; `frame`, the audio time that it began
 * to render; `currentTime`, where it ended; and the `latency` in seconds.
 */
export const timestamps = {
  // AudioDestination::RequestRender takes the delay from the position, which stops at 0.
  Chromium: ({ at, frame, latency }) => ({ contextTime: Math.max(0, frame - latency), performanceTime: at }),
  // AudioContext::GetOutputTimestamp.
  Firefox: ({ now, currentTime, latency }) => ({
    contextTime: Math.max(0, currentTime - latency),
    performanceTime: Math.max(0, now - latency * 1000),
  }),
  // AudioDestinationResampler::render, since WebKit bug 264247 was mended.
  'Safari 18': ({ at, frame }) => ({ contextTime: frame, performanceTime: at }),
  // The same before that, when it divided seconds by the sample rate.
  'Safari 17': ({ at, frame }) => ({ contextTime: frame / SAMPLE_RATE, performanceTime: at }),
  // webKitWebAudioSrcRenderAndPushFrames adds the position to the monotonic time.
  WebKitGTK: ({ at, frame }) => ({ contextTime: frame, performanceTime: at + frame * 1000 }),
};

/** A context that renders a `buffer` of ms at a time, the first at `BIRTH`, and is heard `latency` seconds later. */
export function device(timestamp, { latency = 0.04, buffer = 10, hasOutputLatency = true } = {}) {
  const rig = { now: BIRTH, latency, buffer, steps: 0 };
  const callback = () => {
    const count = Math.floor((rig.now - BIRTH) / buffer);
    const [frame, currentTime] = [count, count + 1].map((buffers) => (buffers * buffer) / 1000);
    return { now: rig.now, at: BIRTH + count * buffer, frame, currentTime, latency: rig.latency };
  };
  rig.context = {
    state: 'running',
    baseLatency: buffer / 1000,
    get currentTime() {
      return rig.frozen ?? callback().currentTime;
    },
    get outputLatency() {
      return hasOutputLatency ? rig.latency : undefined;
    },
    getOutputTimestamp: timestamp && (() => timestamp(callback())),
  };
  rig.clock = new OutputClock(rig.context, () => rig.now);
  rig.clock.addEventListener('step', () => rig.steps++);
  /** Reads the clock every `gap` ms, and gives each error in ms. */
  rig.errors = (reads, gap = 13) =>
    Array.from({ length: reads }, () => {
      rig.now += gap;
      return rig.clock.heardAt(rig.now) * 1000 - (rig.now - BIRTH - rig.latency * 1000);
    });
  return rig;
}
