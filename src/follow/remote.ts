import type { Change } from '../playback/player.js';

/** What a player says of itself at one moment. */
export interface Reading {
  /** In ms. */
  readonly position: number;
  /** Whether it has been told to play, by anyone. It may not be moving yet. */
  readonly playing: boolean;
  /** Whether it is known not to be heard, as in the middle of a seek. */
  readonly held?: boolean;
  /** Whether it is short of data, and so may stall at any moment. */
  readonly starved?: boolean;
  readonly ended?: boolean;
  /** What somebody else has done to it since the last reading: moved it, or given it something else to play. */
  readonly change?: 'seek' | 'source';
}

/** What a remote tells the `FollowedPlayer` that reads it. */
export interface RemoteListener {
  /** Something may have changed, so it should be read. */
  changed(): void;
  /** The browser wants a gesture before it may play. */
  blocked(): void;
}

/** A player that keeps its own time, and that others may command too. */
export interface Remote {
  /** In ms. Infinity while it is not known. */
  readonly duration: number;
  /** Whether it sounds through the AudioContext. Its position is then what the context has taken, and is heard later. */
  readonly routed: boolean;
  /** Whether its position is heard one output latency later. Default: if it is `routed`. */
  readonly heardLater?: boolean;
  /** For one that raises no events: the ms between readings. */
  readonly poll?: { readonly playing: number; readonly resting: number };
  /** How long (s) its position may stand still while it plays. */
  readonly patience: number;
  /** How far (ms) its position may be from where playing would have brought it, without that being a seek. */
  readonly slack: number;
  rate: number;
  /** Whether it loops whole, by itself. */
  repeat: boolean;
  read(): Reading;
  play(): void;
  /** Called when it is to play a while from now, when a gesture may be over. */
  prepareToPlay?(): void;
  pause(): void;
  /** Throws if it cannot be made to follow a change. */
  check(change: Change): void;
  seek(position: number): void;
  /** Starts to tell `listener`, until `signal` aborts. It is then left as it is. */
  watch(listener: RemoteListener, signal: AbortSignal): void;
}
