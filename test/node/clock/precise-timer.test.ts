import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { preciseTimer } from '../../../src/clock/precise-timer.js';

/** The ms that have been spent in loops, as 0.01 for each look at the clock. */
let spun = 0;
const now = () => Date.now() + spun;

beforeEach(() => {
  spun = 0;
  vi.useFakeTimers({ now: 0, toFake: ['Date', 'setTimeout', 'clearTimeout'] });
  vi.spyOn(performance, 'now').mockImplementation(() => {
    spun += 0.01;
    return now();
  });
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test.each([0.3, 1.5, 4.4, 80.7])('an exact wait of %d ms ends just ahead of its time', (wait) => {
  const rung = [];
  preciseTimer(() => rung.push(now()))(wait, true);
  vi.runAllTimers();
  expect(rung).toEqual([expect.closeTo(wait - 0.2, 1)]);
});

test('exact waits in quick succession keep the worker busy for a fifth of the time at most', () => {
  const set = preciseTimer(() => set(2.9, true));
  set(2.9, true);
  vi.advanceTimersByTime(1000);
  expect(spun / now()).toBeLessThan(0.2);
});
