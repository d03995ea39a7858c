import { isFinalError, noteFailure } from '../loading/element.js';
import { childOf, whenAborted } from '../loading/signals.js';
import { survey } from '../media/survey.js';
import type { Preparation } from '../playback/player.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { detectInFile } from './detect-file.js';
import type { PlayingElement } from './detect-live.js';
import { type Detection, overridden } from './detection.js';
import type { Loader } from './loader.js';

/** A wait for the beat. It outlasts a source that is replaced before its beat is found. */
interface Wait {
  resolve(): void;
  reject(error: unknown): void;
}

/** Finds the beat of what an element plays, and again whenever it is given something else. A grid of the user's stands. */
export class BeatFinder {
  /** Settles once the beat of the first source that stays has been found, or is being tracked live. */
  readonly first: Promise<void>;
  readonly #playing: PlayingElement;
  readonly #detection: Detection;
  readonly #preparation: Preparation;
  readonly #loader: Loader;
  /** The last grid that was found. Any other is the user's. */
  #found: BeatGrid | null = null;
  #search: AbortController | undefined;
  #wait: Wait | undefined;
  /** Set if the element itself has failed on the source that is being searched. Its player reports that. */
  #failure: { isReplaced(): boolean } | undefined;

  constructor(playing: PlayingElement, detection: Detection, preparation: Preparation, loader: Loader) {
    const { signal } = preparation;
    this.#playing = playing;
    this.#detection = detection;
    this.#preparation = preparation;
    this.#loader = loader;
    this.first = this.#startWaiting();
    whenAborted(signal, () => this.#wait?.reject(signal.reason));
    const { element } = playing;
    const onError = (event: Event): void => {
      if (isFinalError(element, event)) this.#failure = { isReplaced: noteFailure(element) };
    };
    element.addEventListener('emptied', () => this.#startAfresh(), { signal });
    element.addEventListener('error', onError, { signal, capture: true });
    if (element.error) this.#failure = { isReplaced: noteFailure(element) };
    this.#startSearch();
  }

  #startWaiting(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#wait = { resolve, reject };
    });
  }

  /** Ends the wait, and returns it to be settled. */
  #endWait(): Wait | undefined {
    const wait = this.#wait;
    this.#wait = undefined;
    return wait;
  }

  #startAfresh(): void {
    const { song, signal, report } = this.#preparation;
    this.#search?.abort();
    this.#failure = undefined;
    this.#loader.analysis = null;
    song.details?.refresh();
    this.#layOut(null);
    if (!this.#wait) {
      song.ready = this.#startWaiting();
      song.ready.then(
        () => song.announceReady(),
        (error) => {
          if (!signal.aborted && !this.#failure) report(error);
        },
      );
    }
    this.#startSearch();
  }

  async #startSearch(): Promise<void> {
    this.#search = childOf(this.#preparation.signal);
    const { signal } = this.#search;
    try {
      await this.#find(signal);
      if (!signal.aborted) this.#endWait()?.resolve();
    } catch (error) {
      if (signal.aborted || this.#failure?.isReplaced()) return;
      const wait = this.#endWait();
      // With a grid of the user's, nothing is missing.
      if (this.#preparation.song.grid && !this.#failure) wait?.resolve();
      else if (wait) wait.reject(error);
      else if (!this.#failure) this.#preparation.report(error);
    }
  }

  async #find(signal: AbortSignal): Promise<void> {
    const { element } = this.#playing;
    const detection = this.#detection;
    const loader = this.#loader;
    const { context, song, report } = this.#preparation;
    // Some elements load nothing until they are played, and a sync plays nothing until it is ready. So the wait ends there.
    const url = await survey(element, signal, () => {
      if (!signal.aborted) this.#endWait()?.resolve();
    });
    signal.throwIfAborted();
    if (url === null) {
      const { detectLive } = await import('./detect-live.js');
      signal.throwIfAborted();
      const onGrid = (grid: BeatGrid | null): void => this.#layOut(grid);
      return detectLive(this.#playing, detection, { song, signal, report, onGrid });
    }
    const analysis = await detectInFile(url, element, { detection, context, signal, onProgress: loader.onProgress });
    signal.throwIfAborted();
    loader.analysis = analysis;
    song.details?.refresh();
    this.#layOut(overridden(analysis, detection));
  }

  #layOut(grid: BeatGrid | null): void {
    const { song } = this.#preparation;
    if (song.grid && song.grid !== this.#found) return;
    this.#found = grid;
    song.layOut(grid);
  }
}
