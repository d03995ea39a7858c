import { preciseTimer } from '../src/clock/precise-timer.js';

const ring = (): void => postMessage(0);
const setTimer = preciseTimer(ring);
addEventListener('message', ({ data: [wait, exact] }) => setTimer(wait, exact));
ring();
