import { useEffect, useMemo } from 'react';
import type { Analysis } from '../analysis/types.js';
import type { Source } from '../loading/source.js';
import { AudioSync } from '../sync/audio-sync.js';
import type { BeatSettings, QueueOptions, SeekOptions, SyncState } from '../sync/types.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Time } from '../time/notation.js';
import { applyCues, applySound, loadingPart } from './changes.js';
import { withLatestCallbacks } from './latest-callbacks.js';
import { type MediaRef, sameData, unref } from './same.js';
import { Store, useLatest, useStore } from './store.js';

/** The part of `useAudioSync`'s result that changes. */
export interface SyncSnapshot {
  /** Null on the server, in the first render, and while there is no source. A new source makes a new one. */
  sync: AudioSync | null;
  /** As `sync.state`, or `'empty'` while there is no sync. */
  state: SyncState;
  /** The latest error of this source: from its settings, its loading or a callback. */
  error: Error | null;
  /** Of loading and analysis together, from 0 to 1 in steps of 0.05. */
  progress: number;
  /** True while a stream has run dry. */
  buffering: boolean;
  /** In ms, or 0 until loaded. */
  duration: number;
  /** The song's beats, or null while they are unknown. */
  grid: BeatGrid | null;
  /** What was detected or given, or null. */
  analysis: Analysis | null;
  /** The source of the song that is on, which is a queued one once that has taken over. */
  current: Source | null;
  /** From 0 to 1. It outlasts a change of source. */
  volume: number;
  /** It outlasts a change of source. */
  muted: boolean;
  /** Real ms by which callbacks are made later. */
  offset: number;
}

/** What `useAudioSync` returns. Its functions never change, can be event handlers, and do nothing without a source. */
export interface UseAudioSyncReturn extends SyncSnapshot {
  /** Starts or resumes. */
  play(): void;
  /** Holds the position. */
  pause(): void;
  /** Stops and returns to the start. */
  stop(): void;
  /** Jumps to a place, at once or on the next beat or bar. */
  seek(time: Time, options?: SeekOptions): void;
  /** Ends the song when playback gets to a place. Null calls that off. */
  stopAt(time: Time | null): void;
  /** Lines a song up to follow. A failure also shows as `error`, so nobody has to wait for the promise. */
  queue(src: Source, settings?: BeatSettings, options?: QueueOptions): Promise<void>;
  /** Sets `volume`. */
  setVolume(volume: number): void;
  /** Sets `muted`. */
  setMuted(muted: boolean): void;
  /** Sets `offset`. */
  setOffset(offset: number): void;
}

const EVENTS = [
  'ready',
  'play',
  'pause',
  'stop',
  'end',
  'blocked',
  'interrupted',
  'waiting',
  'change',
  'song',
] as const;
const PROGRESS_STEPS = 20;

class SyncStore extends Store<SyncSnapshot> {
  #given: { src: Source | null; settings: BeatSettings } | undefined;
  /** The last settings that were not refused. */
  #applied: BeatSettings = {};
  /** Whether a queued song has taken over from the one that was given. */
  #hasMovedOn = false;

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
      current: null,
      volume: 1,
      muted: false,
      offset: 0,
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
      if (keep && sync) {
        if (!this.#hasMovedOn) applyCues(sync, this.#applied, latest);
        applySound(sync, this.#applied, settings);
      } else this.#open(src, latest, autoplay);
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

  /** Sets the level of this song and of those to come. */
  setLevel(level: { volume: number } | { muted: boolean }): void {
    // The sync's setters check the value. While there is no song, an empty sync does that, and opens nothing.
    Object.assign(this.snapshot.sync ?? new AudioSync(), level);
    this.set(level);
  }

  protected release(): void {
    this.#given = undefined;
    this.snapshot.sync?.dispose();
    const { volume, muted } = this.snapshot;
    this.set({ ...this.initial, volume, muted });
  }

  #open(src: Source | null, latest: () => BeatSettings, autoplay: boolean): void {
    const sync = new AudioSync(src, withLatestCallbacks(latest), autoplay);
    Object.assign(sync, { volume: this.snapshot.volume, muted: this.snapshot.muted });
    sync.on('volume', () => this.set({ volume: sync.volume, muted: sync.muted }));
    const read = (): void => {
      const { state, buffering, duration, grid, analysis, offset, src: current = null } = sync;
      // If an element that failed has been given a good source, its error no longer holds.
      const mended = this.snapshot.state === 'failed' && state !== 'failed';
      this.set({ state, buffering, duration, grid, analysis, offset, current, ...(mended && { error: null }) });
    };
    this.#hasMovedOn = false;
    sync.on('song', () => {
      this.#hasMovedOn = true;
    });
    for (const event of EVENTS) sync.on(event, read);
    sync.on('progress', (fraction) => this.set({ progress: Math.floor(fraction * PROGRESS_STEPS) / PROGRESS_STEPS }));
    sync.on('error', (error) => this.set({ error, state: sync.state }));
    this.set({ sync });
    read();
  }
}

/**
 * An `AudioSync` that lives as long as the component. Settings may be written inline: callbacks are always the latest
 * render's, and a new tempo, cue, offset, volume or rate applies at once. It does not throw: bad settings and a song
 * that fails to load show as `error`.
 *
 * @param src Any source of `AudioSync`, or a ref to a media element. It is `undefined` while there is no song, and
 * `null` for a metronome. With `tempo: 'auto'`, `null` also means no song yet.
 * @example
 * const { sync, state, play, pause } = useAudioSync('song.mp3', { tempo: 'auto' });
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
      seek: (time: Time, options?: SeekOptions) => store.command((sync) => sync.seek(time, options)),
      stopAt: (time: Time | null) => store.command((sync) => sync.stopAt(time)),
      queue: (next: Source, given?: BeatSettings, options?: QueueOptions) =>
        store.snapshot.sync?.queue(next, given, options) ?? Promise.resolve(),
      setVolume: (volume: number) => store.setLevel({ volume }),
      setMuted: (muted: boolean) => store.setLevel({ muted }),
      setOffset: (offset: number) => store.command((sync) => Object.assign(sync, { offset })),
    }),
    [store],
  );
  return useMemo(() => ({ ...snapshot, ...commands }), [snapshot, commands]);
}
