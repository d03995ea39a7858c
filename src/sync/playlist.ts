import { configuration } from '../configure/configure.js';
import type { QueuedSong } from './queue.js';
import type { Stage } from './stage.js';
import type { BeatSettings } from './types.js';

/** Takes the songs that are queued after one `init`, and passes them on to the queue, which is fetched on first use. */
export class Playlist {
  /** Unset once the playlist is closed. */
  #stage: Stage | undefined;
  /** Those of the song that was given last. */
  #settings: BeatSettings;
  /** One promise for all songs, which keeps them in order: two imports of a file may resolve either way round. */
  #code: Promise<typeof import('./queue.js')> | undefined;

  constructor(stage: Stage, settings: BeatSettings) {
    this.#stage = stage;
    this.#settings = settings;
  }

  /** The settings of a next song that is given none. A grid or an analysis belongs to one song, and is not passed on. */
  get nextSettings(): BeatSettings {
    const { grid, analysis, ...shared } = this.#settings;
    return grid || analysis ? { ...shared, tempo: 'auto' } : this.#settings;
  }

  /** Resolves once the song is loaded. */
  add(song: QueuedSong): Promise<void> {
    this.#settings = song.settings;
    this.#code ??= import('./queue.js');
    const entered = this.#code.then(({ queueOf }) => {
      if (!this.#stage) throw new DOMException('Released while loading', 'AbortError');
      return { loaded: queueOf(this.#stage).add(song) };
    });
    configuration.clock?.waitFor(entered);
    const loaded = entered.then((entry) => entry.loaded);
    // A failure is also an event, so nobody has to wait for it.
    loaded.catch(() => {});
    return loaded;
  }

  /** Refuses the songs that are still on their way to the queue. */
  close(): void {
    this.#stage = undefined;
  }
}
