import { tapClicks, watchOutput } from '../test/support/tap.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function percentile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

/** Pairs clicks with calls, in order and one to one, if they are within `window` ms. */
export function compare(clicks, calls, window = 50) {
  const errors = [];
  for (let i = 0, j = 0; i < clicks.length && j < calls.length; ) {
    if (Math.abs(calls[j] - clicks[i]) <= window) errors.push(calls[j++] - clicks[i++]);
    else if (clicks[i] < calls[j]) i++;
    else j++;
  }
  const sizes = errors.map(Math.abs);
  const tenth = Math.ceil(errors.length / 10);
  return {
    errors,
    ticks: clicks.length,
    missed: clicks.length - errors.length,
    stray: calls.length - errors.length,
    bias: percentile(errors, 0.5),
    median: percentile(sizes, 0.5),
    p95: percentile(sizes, 0.95),
    drift: percentile(errors.slice(-tenth), 0.5) - percentile(errors.slice(0, tenth), 0.5),
  };
}

/**
 * Listens at `output` while `play` runs. `play` gets the function to call on each beat, and must leave all silent.
 * The error is each call's `performance.now()` minus the time at which the browser says that its click was heard.
 */
export async function measure(output, play, threshold) {
  await output.context.resume();
  const [clicks, device] = [await tapClicks(output, threshold), watchOutput(output.context)];
  const calls = [];
  await sleep(500);
  await play(() => calls.push(performance.now()));
  await sleep(700);
  clicks.stop();
  device.stop();
  return compare(clicks.times.map(device.heardAt), calls);
}

/** A repeatable sequence of numbers from 0 up to 1. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
