import { useEffect, useMemo } from 'react';
import type { Analysis } from '../analysis/types.js';
import type { Source } from '../source/source.js';
import { AudioSync } from '../sync/audio-sync.js';
import type { BeatSettings, SyncState } from '../sync/types.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Time } from '../time/notation.js';
import { applyChanges, loadingPart } from './changes.js';
import { withLatestCallbacks } from './latest-callbacks.js';
import { type MediaRef, sameData, unref } from './same.js';
import { Store, useLatest, useStore } from './store.js';

/** The part of `useAudioSync`'s result that changes. */
export interface SyncSnapshot {
  /** Null on the server, in the first render, and while there is no source. A new source makes a new one. */
  sync: AudioSync | null;
  state: SyncState;
  /** The latest error of this source: from its settings, its loading or a callback. */
  error: Error | null;
  /** Of loading and analysis together, from 0 to 1 in steps of 0.05. */
  progress: number;
  /** True while a stream has run dry. */
  buffering: boolean;
  /** In ms, or 0 until loaded. */
  duration: number;
  grid: BeatGrid | null;
  analysis: Analysis | null;
}

/** What `useAudioSync` returns. Its functions never change, can be event handlers, and do nothing without a source. */
export interface UseAudioSyncReturn extends SyncSnapshot {
  play(): void;
  pause(): void;
  stop(): void;
  seek(time: Time): void;
}

const EVENTS = ['ready', 'play', 'pause', 'stop', 'end', 'blocked', 'interrupted', 'waiting', 'change'] as const;
const PROGRESS_STEPS = 20;

class SyncStore extends Store<SyncSnapshot> {
  #given: { src: Source | null; settings: BeatSettings } | undefined;
  /** The last settings that were not refused. */
  #applied: BeatSettings = {};

  constructor() {
    super({
      sync: null,
      state: 'empty',
      error: null,
      progress: 0,
      buffering: false,
      duration: 0,
      grid: null,
      analysis: null,
    });
  }

  /** Brings the sync into line with a render. */
  update(src: Source | null | undefined, latest: () => BeatSettings, autoplay: boolean): void {
    const settings = latest();
    const before = this.#given;
    const { sync } = this.snapshot;
    // A metronome has nothing to detect, so this is a song that has not been chosen yet.
    const waiting = src === undefined || (src === null && settings?.tempo === 'auto' && !settings.grid);
    if (before && sameData(before, { src, settings })) return;
    const keep =
      !waiting &&
      sync?.state !== 'failed' &&
      before &&
      sameData([before.src, loadingPart(before.settings)], [src, loadingPart(settings)]);
    if (!keep) this.release();
    if (waiting) return;
    this.#given = { src, settings };
    try {
      if (keep && sync) applyChanges(sync, this.#applied, latest);
      else this.#open(src, latest, autoplay);
      this.#applied = settings;
      this.set({ error: null });
    } catch (error) {
      this.set({ error: error as Error, state: this.snapshot.sync?.state ?? 'failed' });
    }
  }

  /** Runs a command if there is a song to take it. */
  command(run: (sync: AudioSync) => unknown): void {
    const { sync } = this.snapshot;
    if (sync && !['empty', 'failed', 'disposed'].includes(sync.state)) run(sync);
  }

  protected release(): void {
    this.#given = undefined;
    this.snapshot.sync?.dispose();
    this.set(this.initial);
  }

  #open(src: Source | null, latest: () => BeatSettings, autoplay: boolean): void {
    const sync = new AudioSync(src, withLatestCallbacks(latest), autoplay);
    const read = (): void => {
      const { state, buffering, duration, grid, analysis } = sync;
      // An element that failed has been given a new source.
      const mended = this.snapshot.state === 'failed' && state !== 'failed';
      this.set({ state, buffering, duration, grid, analysis, ...(mended && { error: null }) });
    };
    for (const event of EVENTS) sync.on(event, read);
    sync.on('progress', (fraction) => this.set({ progress: Math.floor(fraction * PROGRESS_STEPS) / PROGRESS_STEPS }));
    sync.on('error', (error) => this.set({ error, state: sync.state }));
    this.set({ sync });
    read();
  }
}

/**
 * An `AudioSync` that lives as long as the component. Settings may be written inline: callbacks are always the latest
 * render's, and a new tempo, cue, offset, volume or rate applies at once. Only what decides the loading loads it again.
 * `src` is `undefined` while there is no song, and `null` for a metronome.
 */
export function useAudioSync(
  src: Source | MediaRef | null | undefined,
  settings: BeatSettings = {},
  autoplay = false,
): UseAudioSyncReturn {
  const [store, snapshot] = useStore(() => new SyncStore());
  const latest = useLatest(settings);
  useEffect(() => store.update(unref(src), () => latest.current, autoplay));
  const commands = useMemo(
    () => ({
      play: () => store.command((sync) => sync.play()),
      pause: () => store.command((sync) => sync.pause()),
      stop: () => store.command((sync) => sync.stop()),
      seek: (time: Time) => store.command((sync) => sync.seek(time)),
    }),
    [store],
  );
  return useMemo(() => ({ ...snapshot, ...commands }), [snapshot, commands]);
}
