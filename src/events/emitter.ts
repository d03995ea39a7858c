import { invalid } from '../check/invalid.js';
import { unknownName } from '../check/keys.js';

type Listener = (...args: never[]) => void;

/** Typed events. `Events` maps each name to its arguments, and has an `error`. */
export class Emitter<Events extends { [Name in keyof Events]: unknown[] } & { error: [error: Error] }> {
  readonly #listeners: Map<keyof Events, Set<{ listener: Listener }>>;

  constructor(names: readonly (keyof Events & string)[]) {
    this.#listeners = new Map(names.map((name) => [name, new Set()]));
  }

  /** Returns the function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    const listeners = this.#listeners.get(name);
    if (!listeners) throw unknownName('on()', String(name), [...this.#listeners.keys()] as string[]);
    if (typeof listener !== 'function') throw invalid(`The listener for '${String(name)}'`, 'a function', listener);
    const entry = { listener: listener as unknown as Listener };
    listeners.add(entry);
    return () => void listeners.delete(entry);
  }

  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    const listeners = this.#listeners.get(name) ?? new Set();
    for (const entry of [...listeners]) {
      const call = (): unknown => listeners.has(entry) && entry.listener(...(args as unknown as never[]));
      this.guard(call, name === 'error' ? console.error : undefined);
    }
  }

  /** Raises `error`, or logs it if nobody listens. */
  report = (thrown: unknown): void => {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
    if (this.#listeners.get('error')?.size) this.emit('error', ...([error] as Events['error']));
    else console.error(error);
  };

  /** Runs the user's code, and reports what it throws or rejects with. */
  guard(call: () => unknown, report: (thrown: unknown) => void = this.report): void {
    try {
      const result = call();
      if (result instanceof Promise) result.catch(report);
    } catch (thrown) {
      report(thrown);
    }
  }

  clear(): void {
    for (const listeners of this.#listeners.values()) listeners.clear();
  }
}

/** Runs `call` once the caller has finished. Jest's fake timers would hold `queueMicrotask` back. */
export function soon(call: () => void): void {
  Promise.resolve().then(call);
}
