import { childOf } from './signals.js';

/** Runs `work` with a signal that aborts with `parent`, after `patience` ms, or once the work is over. */
export async function withDeadline<T>(
  parent: AbortSignal,
  patience: number,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const child = childOf(parent);
  const timer = setTimeout(() => child.abort(), patience);
  try {
    return await work(child.signal);
  } finally {
    clearTimeout(timer);
    child.abort();
  }
}
