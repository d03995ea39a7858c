import type { Cue, Tick } from '../cues/cue.js';
import type { Emitter } from '../events/emitter.js';
import type { Preparation, Prepared } from '../playback/player.js';
import type { Loader } from './loader.js';
import type { Setup } from './settings.js';
import type { SyncEvents } from './types.js';

/** A setup, and optionally its own range of rates and its own way to get ready. */
export interface TrackSetup extends Setup {
  /** Returns a rate that the player will accept, or throws. It changes nothing. */
  checkRate?(rate: unknown): number;
  /** Called when the user sets a rate, before that is applied. */
  onOwnRate?(): void;
  prepare?(preparation: Preparation, loader: Loader): Promise<Prepared>;
  /** Called as its track becomes the sync's own. */
  takeOver?(): void;
  /** Where the loaded song starts, if not at 0. */
  startOf?(): number;
}

/** What a track shares with the sync that outlives it. */
export interface TrackOwner<Track> {
  readonly events: Emitter<SyncEvents>;
  /** The cues that outlast a song. */
  readonly added: ReadonlySet<Cue>;
  readonly output: AudioNode;
  /** The track that the sync stands for. One that is queued or fading out raises no event but `error`. */
  readonly track: Track | undefined;
  readonly onTapped: Preparation['onTapped'];
  heard(track: Track, cue: Cue, tick: Tick): void;
  /** Told when a track's end is heard. Returns whether another song goes on from it. */
  ended(track: Track): boolean;
}
