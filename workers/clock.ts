import { preciseTimer } from '../src/clock/precise-timer.js';

// The timer behind every alarm; see src/clock/alarm.ts. Browsers slow a hidden tab's timers, but not a worker's.
const ring = (): void => postMessage(0);
const setTimer = preciseTimer(ring);
addEventListener('message', ({ data: [wait, exact] }) => setTimer(wait, exact));
// The first message tells the page that the worker has started.
ring();
