import { afterEach, expect, test, vi } from 'vitest';
import { OutputClock } from '../../../src/clock/output-clock.js';
import { outputLatencyOf } from '../../../src/clock/output-latency.js';
import { nextTask } from '../../../src/workers/next-task.js';

vi.mock('../../../src/workers/next-task.js');

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

/** A context that renders every 12 ms, on a page that takes `pace` ms to get to its next task. */
function device(userAgent, pace) {
  const rig = { now: 1000, asked: [] };
  vi.stubGlobal('navigator', { userAgent });
  vi.spyOn(performance, 'now').mockImplementation(() => rig.now);
  vi.mocked(nextTask).mockImplementation(async () => {
    rig.now += pace;
  });
  rig.context = {
    state: 'running',
    get currentTime() {
      return Math.floor(rig.now / 12) * 0.012;
    },
    get outputLatency() {
      rig.asked.push(rig.now % 12);
      return 0.04;
    },
    getOutputTimestamp: () => ({ contextTime: rig.context.outputLatency, performanceTime: 0 }),
  };
  return rig;
}

const LINUX = 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0';

test('other browsers are asked at once', () => {
  expect(outputLatencyOf(device(LINUX.replace('X11; Linux', 'Windows NT'), 0.3).context)).toBe(0.04);
});

test('Firefox on Linux is first asked just after it has rendered', async () => {
  const { context, asked } = device(LINUX, 0.3);
  new OutputClock(context).heard();
  expect([outputLatencyOf(context), asked]).toEqual([0, []]);
  await expect.poll(() => outputLatencyOf(context)).toBe(0.04);
  expect(asked[0]).toBeLessThan(2);
});

test('while it is too busy to tell when that was, it is not asked, and the clock still runs', async () => {
  const rig = device(LINUX, 5);
  const clock = new OutputClock(rig.context);
  const first = clock.heard();
  await expect.poll(() => clock.heard()).toBeGreaterThan(first + 0.08);
  expect(rig.asked).toEqual([]);
});
