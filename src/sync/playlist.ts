import { configuration } from '../configure/configure.js';
import type { QueuedSong } from './queue.js';
import type { Stage } from './stage.js';
import type { BeatSettings } from './types.js';

/** The songs that have been given since an `init`, as far as they are known before the queue's code has come. */
export interface Playlist {
  /** The settings of the song that was given last. */
  settings: BeatSettings;
  /** One promise for all songs, which keeps them in order: two imports of a file may resolve either way round. */
  code?: Promise<typeof import('./queue.js')>;
}

/** The settings of a next song that is given none. A grid or an analysis belongs to one song, and is not passed on. */
export function inheritedFrom({ settings }: Playlist): BeatSettings {
  const { grid, analysis, ...shared } = settings;
  return grid || analysis ? { ...shared, tempo: 'auto' } : settings;
}

/** Passes a song on to the stage's queue, which is fetched on first use. Resolves once the song is loaded. */
export function enqueue(stage: Stage, playlist: Playlist, song: QueuedSong): Promise<void> {
  playlist.settings = song.settings;
  playlist.code ??= import('./queue.js');
  const entered = playlist.code.then(({ enter }) => enter(stage, playlist, song));
  configuration.clock?.waitFor(entered);
  const loaded = entered.then((entry) => entry.loaded);
  // A failure is also an event, so nobody has to wait for it.
  loaded.catch(() => {});
  return loaded;
}
