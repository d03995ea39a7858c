import type { Cue, Tick } from '../cues/cue.js';
import { CueSheet } from '../cues/cue-sheet.js';
import { Emitter } from '../events/emitter.js';
import { whenAborted } from '../loading/signals.js';
import type { Source } from '../loading/source.js';
import type { Level } from '../page/howler-internals.js';
import { speakers } from '../page/page-audio.js';
import { FADE_OUT } from '../playback/player.js';
import type { Playlist } from './playlist.js';
import { Track } from './track.js';
import type { TrackOwner, TrackSetup } from './track-parts.js';
import type { BeatSettings, SyncEvents } from './types.js';

const EVENTS =
  'progress ready beat bar kick snare hat section song play pause stop seek loop end blocked interrupted waiting volume change error';

/** A source and its settings, as given and as checked. */
export interface Song {
  readonly src: Source | null | undefined;
  readonly settings: BeatSettings;
  /** Whether it was given no settings, and has those of the song before it. */
  readonly inherits: boolean;
  readonly setup: TrackSetup;
}

/** The fields of a sync that say what it plays. */
interface NowPlaying {
  src: Song['src'];
  settings: BeatSettings;
  times: number[];
}

/** What a stage asks of the songs that wait to go on. */
export interface Succession {
  /** Told of every track's ticks as they are heard, so that it can make the next track current before its first is delivered. */
  heard(track: Track, tick: Tick): void;
  /** Told when a track's end is heard. Returns whether another song goes on from it. */
  ended(track: Track): boolean;
  dispose(): void;
}

/** All of a sync that outlasts a song: its listeners, added cues, level and output. One track at a time is its own. */
export class Stage implements TrackOwner<Track> {
  readonly events = new Emitter<SyncEvents>(EVENTS.split(' ') as (keyof SyncEvents)[]);
  readonly added = new Set<Cue>();
  /** The current track, and any that is queued or fading out. */
  readonly tracks = new Set<Track>();
  readonly sync: NowPlaying;
  track: Track | undefined;
  level: Level = { volume: 1, muted: false };
  /** Made anew by each `init()`. */
  playlist: Playlist | undefined;
  /** There from the first call of `queue()` until the next of `init()`. */
  queue: Succession | undefined;
  /** While `song` is being raised: the audio time at which that song began, from which new cues are due. */
  addsFrom: number | undefined;
  #output: GainNode | undefined;
  /** Aborts when the page first asks for the output. */
  readonly untapped = new AbortController();

  constructor(sync: NowPlaying) {
    this.sync = sync;
  }

  /** The last node of the songs' path. */
  get output(): GainNode {
    if (!this.#output || !this.tracks.size) {
      const destination = speakers();
      if (this.#output?.context !== destination.context) {
        this.#output = destination.context.createGain();
        this.#output.connect(destination);
      }
    }
    return this.#output as GainNode;
  }

  onTapped = (listener: () => void): void => whenAborted(this.untapped.signal, listener);

  /** The cues of a song. It throws if they cannot be laid out. */
  sheetOf({ main, keyed, layout }: TrackSetup): CueSheet {
    return new CueSheet([main, ...keyed, ...this.added], layout);
  }

  /** Starts to load a song. */
  open(setup: TrackSetup, sheet = this.sheetOf(setup)): Track {
    const track = new Track(setup, sheet, this);
    track.voice.setLevel(this.level);
    this.tracks.add(track);
    return track;
  }

  /** Makes a track the sync's own. */
  present(track: Track, { src, settings }: Song): void {
    this.track = track;
    Object.assign(this.sync, { src, settings, times: [] });
    track.setup.takeOver?.();
  }

  setLevel(change: Partial<Level>): void {
    this.level = { ...this.level, ...change };
    for (const { voice } of this.tracks) voice.setLevel(this.level);
    this.events.emit('volume');
  }

  /** Adds a cue to every song, and returns the function that removes it. */
  add(cue: Cue): () => void {
    for (const { scheduler } of this.tracks) scheduler.add(cue, this.addsFrom);
    this.added.add(cue);
    return () => {
      if (this.added.delete(cue)) for (const { scheduler } of this.tracks) scheduler.remove(cue);
    };
  }

  heard(track: Track, cue: Cue, tick: Tick): void {
    this.queue?.heard(track, tick);
    if (track !== this.track) return;
    const now = Date.now();
    const { sync } = this;
    const { onBeat } = cue;
    if (cue === track.setup.main) sync.times = [sync.times[1] ?? now, now];
    if (onBeat)
      this.events.guard(() => onBeat(track.voice.howl, now, now - tick.position, sync.settings as never, tick));
  }

  ended(track: Track): boolean {
    return !!this.queue?.ended(track);
  }

  /** Lets go of every song. */
  clear(): void {
    this.queue?.dispose();
    this.queue = this.playlist = undefined;
    for (const track of this.tracks) track.dispose();
    this.tracks.clear();
  }

  dispose(): void {
    const output = this.#output;
    this.clear();
    this.events.clear();
    this.added.clear();
    if (output) setTimeout(() => output.disconnect(), FADE_OUT);
  }
}
