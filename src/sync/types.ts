import type { HowlOptions } from 'howler';
import type { Hit, Section } from '../analysis/types.js';
import type { CueBase, CueOptions, Tick } from '../cues/cue.js';
import type { BeatGrid, Moment } from '../time/beat-grid.js';
import type { GridJSON, StoredGrid } from '../time/grid-data.js';
import type { Signature, Time, Timing } from '../time/notation.js';

/** A cue in the settings. Its key says where it starts. */
export interface KeyedCue extends CueOptions<BeatSettings> {}

/** A cue for `sync.cue()`. */
export interface CueSpec extends KeyedCue {
  /** Where it starts. Without it, the cue ticks on the grid from the first beat, as the main cue does. */
  at?: Time;
}

/** What `analyze` gave, its JSON, or a line of `beatlock analyze --json`, as TypeScript sees any of them. */
export interface StoredAnalysis {
  readonly version?: number;
  readonly duration?: number;
  readonly tempo: number | null;
  readonly beats: readonly number[];
  readonly grid: object | null;
}

/** Where a sync is in the music. */
export interface SyncMoment extends Moment {
  /** With `sections`: from 0 to 1, how loud and full this beat is against the rest of the song. */
  energy?: number;
  /** With `sections`: the one that is being heard. There is none in a count-in. */
  section?: Section;
}

/** Options of `seek`. */
export interface SeekOptions {
  /**
   * While playing, it jumps on the next `'beat'`, `'bar'` or line of a length. If none will come, it jumps at the end
   * of the loop or of the song. A pause holds it, and a later seek or a stop takes its place. Default: at once.
   */
  at?: Timing;
}

/** Options of `queue`. */
export interface QueueOptions {
  /**
   * How long the songs overlap, in the outgoing one's time. The fade starts on the last beat that leaves room for it,
   * with the next song's first beat. Default: not at all, and with no gap.
   */
  crossfade?: Timing;
}

/** The song's tempo, the main cue, and more cues keyed by the `Time` at which each starts. */
export interface BeatSettings extends CueBase<BeatSettings> {
  /** Quarter notes a minute, or `'auto'` to detect them. Default 60. */
  tempo?: number | 'auto';
  /** The song position of the first beat. Default 0, or as detected. */
  firstBeat?: Time;
  /** Default `'4/4'`, or as detected. */
  signature?: Signature;
  /** A grid, or a stored one. It takes the place of `tempo`, `firstBeat` and `signature`, and skips detection. */
  grid?: BeatGrid | GridJSON | StoredGrid | string | null;
  /** A stored analysis, or its text, in the place of detection. A `grid`, or a `tempo` that is a number, overrules it. */
  analysis?: StoredAnalysis | string | null;
  /** Finds the drums, for the events `kick`, `snare` and `hat`. Default: true if a stored `analysis` has them. */
  hits?: boolean;
  /** Finds the sections, for the event `section` and for `now()`. Default: true if a stored `analysis` has them. */
  sections?: boolean;
  /** The slowest tempo that `'auto'` may find. */
  minTempo?: number;
  /** The fastest tempo that `'auto'` may find. */
  maxTempo?: number;
  /** The song ms by which every cue is moved later. Default 0. */
  delay?: number;
  /**
   * The real ms, within ±2000, by which callbacks, `now()` and `at()` are made later. Default 0. If your screen lags
   * the sound by 30 ms, set -30. A value so negative that it outruns the speakers' latency also delays commands such
   * as `pause()` by the difference, so that no callback comes for a beat that is then not played.
   */
  offset?: number;
  /** How many ms before a tick is rendered `onSchedule` runs, up to 5000. Default 100. */
  lookAhead?: number;
  /** Play while downloading, without decoding the whole file. Less exact. */
  stream?: boolean;
  /** With a known tempo, an MP3, Ogg or WAV starts to play while it is still arriving. */
  progressive?: boolean;
  /** Options for the Howl, such as `volume`, `loop` and `xhr`. */
  howl?: Partial<Omit<HowlOptions, 'src' | 'sprite'>> & { stereo?: number };
  /** A cue that starts at a position. */
  [ms: number]: KeyedCue;
  /** A cue that starts at a clock time, such as `'1:05.800'`. */
  [clock: `${string}:${string}`]: KeyedCue;
  /** A cue that starts at a bar, such as `'bar 17 beat 3'`. */
  [bar: `bar ${string}`]: KeyedCue;
}

/**
 * What a sync is doing. `blocked` waits for a click or a key, and `interrupted` for the system to give the sound back.
 */
export type SyncState =
  'empty' | 'loading' | 'stopped' | 'blocked' | 'playing' | 'paused' | 'interrupted' | 'failed' | 'disposed';

/** The events of a sync, with the arguments of each. */
export interface SyncEvents {
  /** `fraction` rises from 0 to 1 over loading and analysis together. */
  progress: [fraction: number, stage: 'load' | 'analysis'];
  /** The song is loaded, and analysed if that was asked for. */
  ready: [];
  /** A quarter note is being heard. */
  beat: [tick: Tick];
  /** A bar line is being heard. */
  bar: [tick: Tick];
  /** With `hits`: a stroke of the kick drum is being heard. */
  kick: [hit: Hit, tick: Tick];
  /** With `hits`: a snare, a clap or a rim click is being heard. */
  snare: [hit: Hit, tick: Tick];
  /** With `hits`: a stroke of the hi-hat is being heard. */
  hat: [hit: Hit, tick: Tick];
  /** With `sections`: another section is being heard, from its start or after a jump into it. */
  section: [section: Section];
  /** A queued song has taken over. */
  song: [];
  /** `volume` or `muted` has been set. */
  volume: [];
  /** Playback has been allowed to start, or has come back after `blocked` or `interrupted`. */
  play: [];
  /** It has been paused. */
  pause: [];
  /** It has been stopped. */
  stop: [];
  /** A seek has been asked for, or one that waited for a line is being heard. */
  seek: [];
  /** A loop has been heard to wrap. A looping Howl also raises its own `end` on each pass. */
  loop: [];
  /** The end of the song has been heard, and no other is queued. */
  end: [];
  /** The browser wants a gesture first. Playback starts at the next one. */
  blocked: [];
  /** The system took the sound away. The beats wait with it. */
  interrupted: [];
  /** A stream has run dry, and the beats wait with it. `buffering` is true until it plays on. */
  waiting: [];
  /** Where the beats will fall has changed: by the transport, the rate, a loop or the grid. */
  change: [];
  /** Something has failed, such as the loading or a callback of yours. With no listener, it is logged. */
  error: [error: Error];
}
