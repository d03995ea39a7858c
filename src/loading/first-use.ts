import { configuration } from '../configure/configure.js';

/**
 * Fetches a piece of code when it is first needed, so that a page which only plays songs never pays for it.
 *
 * The function that is returned gives one of three things: the code; undefined while that is on its way, after which
 * `retry` is called; or null if it could not be fetched, and the caller must do without.
 */
export function onFirstUse<T>(load: () => Promise<T>): (retry?: () => void) => T | null | undefined {
  let loaded: T | null | undefined;
  let loading: Promise<unknown> | undefined;
  return (retry) => {
    loading ??= load()
      .catch(console.warn)
      .then((part) => {
        loaded = part ?? null;
      });
    if (loaded === undefined) {
      const retried = loading.then(retry);
      configuration.clock?.waitFor(retried);
    }
    return loaded;
  };
}
