import type { TempoRange } from '../analysis/types.js';
import type { Moment } from '../time/beat-grid.js';

/** Options of `LiveTracker`. */
export interface TrackerOptions extends TempoRange {
  /** Samples a second in the audio that will be pushed, from 3,000 to 768,000. Required. */
  sampleRate: number;
}

/** What a `LiveTracker` knows after a push. */
export interface LiveResult {
  /** The running tempo in beats a minute, or null while there is no pulse. */
  tempo: number | null;
  /** The tempo that the music last kept to for a while, or null until it has. */
  stableTempo: number | null;
  /** From 0 to 1: how clearly the last few beats were heard where they were expected. */
  confidence: number;
  /** The beats that this push newly commits to, in ms from the first sample. None is earlier than the push's start. */
  beats: number[];
  /** For each of `beats`, its likeliest place in the bar, from 1. */
  beatsInBar: number[];
}

/** Options of `listen`. */
export interface ListenOptions extends TempoRange {
  /** Real ms by which `beat` and `now()` are made later, or earlier if negative. From -1000 to 5000. Default 0. */
  offset?: number;
  /** Aborting it gives up on a source that is still opening, and disposes of the listener afterwards. Default none. */
  signal?: AbortSignal;
}

/** A tempo, as the `bpm` and `stable` events give it. */
export interface TempoReading {
  /** Beats a minute. */
  tempo: number;
  /** From 0 to 1. */
  confidence: number;
}

/** A beat that is being heard. */
export interface LiveBeat extends Moment, TempoReading {
  /** When the beat passes the source, on the clock of the listener's `context`. */
  audioTime: number;
  /** How many ms after the beat this event was raised. */
  late: number;
}

/** The events of a live listener, with the arguments of each. */
export interface LiveEvents {
  /** The running tempo, about once a beat. */
  bpm: [reading: TempoReading];
  /** The tempo has settled, or has settled on another. Small refinements come at most every 4 s. */
  stable: [reading: TempoReading];
  /** A predicted beat is being heard. */
  beat: [beat: LiveBeat];
  /** The pulse has gone: in silence, in noise, or because the source ended. */
  lost: [];
  /** Where the beats are expected has changed, so the last `timeView()` no longer holds. */
  change: [];
  /** A callback threw, or the source failed, in which case `state` is `'failed'`. */
  error: [error: Error];
}

/** Where a live listener is in its life. `searching` has no pulse, and `tracking` has one. */
export type LiveState = 'searching' | 'tracking' | 'failed' | 'disposed';
