import { causeOf } from '../node/faults.js';

/** The command was typed wrongly, so nothing was tried. */
export class UsageError extends Error {}

/** Runs a check of what was typed, and turns its complaint into a `UsageError`. */
export function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(causeOf(error));
  }
}
