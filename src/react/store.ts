import { useEffect, useInsertionEffect, useRef, useState, useSyncExternalStore } from 'react';

/** State that lives outside React, for one component. Making one opens nothing. */
export abstract class Store<Snapshot extends object> {
  readonly initial: Snapshot;
  snapshot: Snapshot;
  /** True once the component has gone. A child's effect may use the store before it is first mounted. */
  unmounted = false;
  readonly #listeners = new Set<() => void>();

  constructor(initial: Snapshot) {
    this.initial = this.snapshot = initial;
  }

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  /** Returns the unmount. StrictMode mounts the same store again after that. */
  mount(): () => void {
    this.unmounted = false;
    return () => {
      this.unmounted = true;
      this.release();
    };
  }

  /** Closes whatever is open or opening, and returns to the initial snapshot. */
  protected abstract release(): void;

  /** Renders only if something is different. */
  protected set(changes: Partial<Snapshot>): void {
    if (Object.entries(changes).every(([key, value]) => Object.is(value, this.snapshot[key as keyof Snapshot]))) return;
    this.snapshot = { ...this.snapshot, ...changes };
    for (const listener of this.#listeners) listener();
  }
}

/** Ties a store to the component's life, and renders it with each new snapshot. */
export function useStore<Kind extends Store<object>>(create: () => Kind): [Kind, Kind['snapshot']] {
  const [store] = useState(create);
  useEffect(() => store.mount(), [store]);
  const snapshot = useSyncExternalStore(
    store.subscribe,
    () => store.snapshot,
    () => store.initial,
  );
  return [store, snapshot];
}

/** The value of the last render that was committed. It is set before any effect runs. */
export function useLatest<Value>(value: Value): { readonly current: Value } {
  const latest = useRef(value);
  useInsertionEffect(() => {
    latest.current = value;
  });
  return latest;
}
