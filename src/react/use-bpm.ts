import { useEffect, useMemo } from 'react';
import type { LiveSource } from '../capture/listen-source.js';
import { listen } from '../live/listen.js';
import type { LiveListener } from '../live/live-listener.js';
import type { ListenOptions } from '../live/types.js';
import { type MediaRef, sameData, unref } from './same.js';
import { Store, useLatest, useStore } from './store.js';

/** Where `useBpm` is in its life. `start()` works from `idle` and from `error`. */
export type UseBpmState = 'idle' | 'starting' | 'listening' | 'error';

/** What `useBpm` can listen to: any source of `listen()`, or a ref to a media element. */
export type BpmSource = LiveSource | MediaRef | null | undefined;

/** Options of `useBpm`. */
export type UseBpmOptions = Omit<ListenOptions, 'signal'>;

/** The part of `useBpm`'s result that changes. */
export interface BpmSnapshot {
  /**
   * The running tempo to one decimal. Null while there is no beat, and after `stop()`. It changes at most once a beat.
   */
  bpm: number | null;
  /** The settled tempo to one decimal, or null. */
  stableBpm: number | null;
  /** From 0 to 1. */
  confidence: number;
  /** Whether it is listening. */
  state: UseBpmState;
  /** Why it could not start, or why it stopped. */
  error: Error | null;
  /** For `useBeat` and `now()`. Null unless listening. */
  listener: LiveListener | null;
}

/** What `useBpm` returns. Its functions never change, and can be event handlers. */
export interface UseBpmReturn extends BpmSnapshot {
  /** Call it from a click or a key. It never rejects: a failure shows as `error`. */
  start(): Promise<void>;
  /** Releases the source, even one that is still opening. Safe at any time. */
  stop(): void;
}

type Request = [source: ReturnType<typeof unref<BpmSource>>, options: UseBpmOptions];

const tenths = (tempo: number): number => Math.round(tempo * 10) / 10;
const NO_PULSE = { bpm: null, stableBpm: null, confidence: 0 };

class BpmStore extends Store<BpmSnapshot> {
  #open: { life: AbortController; request: Request } | undefined;

  constructor() {
    super({ ...NO_PULSE, state: 'idle', error: null, listener: null });
  }

  async start(request: Request): Promise<void> {
    if (this.#open) return;
    const [source, options] = request;
    const life = new AbortController();
    const { signal } = life;
    this.#open = { life, request };
    this.set({ state: 'starting', error: null });
    const fail = (error: unknown): void => {
      if (signal.aborted) return;
      this.release();
      this.set({ state: 'error', error: error as Error });
    };
    try {
      if (!source) throw new Error('useBpm has no source yet; pass one, or a ref to an element that is rendered');
      const listener = await listen(source as LiveSource, { ...options, signal });
      signal.throwIfAborted();
      listener.on('bpm', ({ tempo, confidence }) => this.set({ bpm: tenths(tempo), confidence }));
      listener.on('stable', ({ tempo }) => this.set({ stableBpm: tenths(tempo) }));
      listener.on('lost', () => this.set(NO_PULSE));
      listener.on('error', (error) => (listener.state === 'failed' ? fail(error) : this.set({ error })));
      this.set({ state: 'listening', listener });
    } catch (error) {
      fail(error);
    }
  }

  /** Moves to the source of a new render, if it is listening to another. */
  update(request: Request): void {
    if (!this.#open || sameData(this.#open.request, request)) return;
    this.release();
    if (request[0]) this.start(request);
  }

  release(): void {
    this.#open?.life.abort();
    this.#open = undefined;
    this.set(this.initial);
  }
}

/**
 * The tempo of a live source. Nothing is opened until `start()`, and unmounting closes everything. If the source or the
 * options change while it is listening, it moves over.
 *
 * @param source `{ type: 'microphone' }`, a ref to a media element, any other source of `listen()`, or null.
 * @example
 * const { bpm, start, stop } = useBpm({ type: 'microphone' });
 */
export function useBpm(source: BpmSource, options: UseBpmOptions = {}): UseBpmReturn {
  const [store, snapshot] = useStore(() => new BpmStore());
  const latest = useLatest({ source, options });
  useEffect(() => store.update([unref(source), options]));
  const commands = useMemo(
    () => ({
      async start() {
        // In StrictMode's second mount, a child's effect runs just before the store is mounted again.
        if (store.unmounted) await Promise.resolve();
        if (!store.unmounted) await store.start([unref(latest.current.source), latest.current.options]);
      },
      stop: () => store.release(),
    }),
    [store, latest],
  );
  return useMemo(() => ({ ...snapshot, ...commands }), [snapshot, commands]);
}
