import { configuration } from '../configure/configure.js';

/**
 * A refinement that is fetched when it is first needed, so that a page which only plays songs never pays for it.
 * The function that is returned gives it. Until it has come that is undefined, and `retry` is called once it has. If it
 * cannot be fetched it is null, and the caller does without.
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
