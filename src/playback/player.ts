import type { HowlOptions } from 'howler';
import type { Clock } from '../clock/clock.js';
import type { Course } from '../clock/time-view.js';
import type { HowlVoice } from '../page/howler-internals.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Jump } from '../time/foresee.js';
import type { Playhead } from '../time/playhead.js';
import { EPSILON } from '../time/search.js';
import type { Loop } from '../time/segment.js';

/** What the transport asks of a player. Whatever is left out stays as it is. */
export interface Change {
  readonly playing?: boolean;
  /** With `playing`: the audio time at which to start. */
  readonly startAt?: number;
  readonly position?: number;
  /** A seek that waits for a line of the grid. It replaces one that is already waiting, and so does a `position`. */
  readonly jump?: Jump;
  /** The position to end at. Null lets it play on. */
  readonly end?: number | null;
  readonly rate?: number;
  /** Null ends the loop. */
  readonly loop?: Loop | null;
  /** Whether the whole track loops. */
  readonly repeat?: boolean;
}

/** What a player finds out for itself. `started`, `paused`, `seek` and `rate` are changes that somebody else made. */
export type Report = 'sounding' | 'blocked' | 'interrupted' | 'waiting' | 'started' | 'paused' | 'seek' | 'rate';

/** How a player reports to the track that owns it. */
export interface PlayerHost {
  /** The time up to which callbacks are due. */
  reached(): number;
  /** The time up to which they have really run, which is earlier after the page has stalled. */
  delivered(): number;
  /** Hands over a playhead that differs from the last from the time `from` on. */
  follow(clock: Clock, playhead: Playhead, from: number): void;
  report(report: Report): void;
  /** Reports a failure that can be got over, such as an element's bad `src`. Null reports that it has been. */
  trouble(error: Error | null): void;
  /** Reports a failure after which playback can never go on. */
  fail(error: Error): void;
}

/** Makes the sound that its playhead describes. */
export interface Player {
  /** In ms. Infinity for a metronome or an endless stream. */
  readonly duration: number;
  /** While `duration` is only an estimate: the longest that the song may turn out to be. */
  readonly longest?: number;
  /** Where the song is, counting changes that are not audible yet. */
  readonly position: number;
  readonly rate: number;
  readonly repeat: boolean;
  /** Whether it has been told to start at a time that is still to come. */
  readonly startPending: boolean;
  /** Throws if the player cannot make a change. */
  check?(change: Change): void;
  change(change: Change): void;
  /** For a player that others command too: finds out what it is doing now. */
  look?(): void;
  /** Called when an end at `time` has been heard. False if a change has overtaken it. */
  finish(time: number): boolean;
  dispose(): void;
}

/** What a player is told once its end has been heard. */
export const REWIND: Change = { playing: false, position: 0, end: null };

/** What a track gives to the code that loads its source. */
export interface Preparation {
  readonly context: AudioContext;
  readonly voice: HowlVoice;
  readonly host: PlayerHost;
  /** Aborts when the source is released. */
  readonly signal: AbortSignal;
  readonly howl: Partial<HowlOptions>;
  /** For a source that finds its beats as it plays, or that may be given something else to play. */
  readonly song: {
    readonly grid: BeatGrid | null;
    readonly scheduler: { readonly course: Course | undefined };
    readonly details: { refresh(): void } | undefined;
    ready: Promise<void>;
    layOut(grid: BeatGrid | null): void;
    announceReady(): void;
  };
  /** Raises an error that stops nothing. */
  report(error: unknown): void;
  /** Calls back when the page first asks for the sync's `output`, or at once if it has. */
  onTapped(listener: () => void): void;
}

/** A source that is ready. */
export interface Prepared {
  open(): Player;
  /** Why it cannot play for now. It is followed all the same. */
  readonly trouble?: Error;
  /** Set if its loading goes on, so that it reports the last step of progress itself. */
  readonly partial?: boolean;
  /** Under a manual clock: how long the silence is that stands for the song, in ms. */
  readonly duration?: number;
  /** A node that is the song's alone, to fade it by, if the voice's `input` is not that. Null if it sounds by itself. */
  readonly fader?: GainNode | null;
}

/** The ms within which a disposed player has faded out. Its nodes must stay connected until then. */
export const FADE_OUT = 100;

/** What is left of a loop once a change has been applied. Seeking past a loop leaves it. */
export function loopAfter(change: Change, current: Loop | undefined): Loop | undefined {
  if (change.loop !== undefined) return change.loop?.wraps ? change.loop : undefined;
  return current && (change.position ?? -Infinity) < current.to ? current : undefined;
}

/** Where a change sends playback, if anywhere. Setting a loop that has been passed goes back to its start. */
export function targetOf(change: Change, position: number): number | undefined {
  return change.loop && (change.position ?? position) >= change.loop.to - EPSILON ? change.loop.from : change.position;
}

/**
 * A change with its loop on whole frames. Browsers differ on loop points between two, and the difference adds up with
 * each pass. Rounding down keeps a tick at `from` inside the loop and one at `to` outside.
 */
export function onFrames(change: Change, sampleRate: number | undefined): Change {
  const { loop } = change;
  if (!loop || !sampleRate) return change;
  const floor = (ms: number): number => (Math.floor((ms * sampleRate) / 1000 + EPSILON) * 1000) / sampleRate;
  return { ...change, loop: { ...loop, from: floor(loop.from), to: floor(loop.to) } };
}

/** Web Audio renders in blocks of this many frames, and takes up a new rate only between them. */
const BLOCK_FRAMES = 128;

/** The first block boundary that is `lead` seconds ahead, or more if the device's buffer needs it, and not before `last`. */
export function soonestChange(context: AudioContext, host: PlayerHost, lead: number, last: number): number {
  const { currentTime, baseLatency = 0, sampleRate } = context;
  // A manual clock's context has no sample rate and renders nothing, so a change can take effect at once.
  if (!sampleRate) return Math.max(currentTime, host.reached(), last);
  const soonest = Math.max(currentTime + lead + Math.max(0, 2 * baseLatency - 0.02), host.reached() + 0.005);
  return Math.max((Math.ceil((soonest * sampleRate) / BLOCK_FRAMES) * BLOCK_FRAMES) / sampleRate, last);
}

/** Whether the song has stayed where it ended at `time`. Changes that do not move it, such as of rate, leave the end standing. */
export function endsAt({ segments }: Playhead, time: number): boolean {
  const end = segments.findIndex(({ arrival, audioTime }) => arrival === 'end' && audioTime === time);
  return end >= 0 && segments.slice(end).every(({ position }) => position === segments[end].position);
}
