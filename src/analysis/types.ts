import type { BeatGrid } from '../time/beat-grid.js';
import type { Signature } from '../time/notation.js';

/** Decoded audio: one array of samples for each channel, all of one length. */
export interface Samples {
  readonly channels: readonly Float32Array[];
  /** Samples a second. */
  readonly sampleRate: number;
}

/** An audio file: its address, or its bytes. */
export type EncodedAudio = string | URL | Blob | ArrayBuffer | Uint8Array | DataView;

/** What `analyze` takes. A list means fallbacks. Only `Samples` need no decoder, and so work everywhere. */
export type AnalysisSource = Samples | AudioBuffer | EncodedAudio | readonly EncodedAudio[] | HTMLMediaElement;

/** The tempos to choose among, in quarter notes a minute. Each may be from 20 to 400. */
export interface TempoRange {
  /** Default 55, or half of `maxTempo` if that is less. */
  minTempo?: number;
  /** Default 215, or twice `minTempo` if that is more. */
  maxTempo?: number;
}

/** Options of `analyze`. */
export interface AnalyzeOptions extends TempoRange {
  /** Cancels the analysis, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called with a fraction that rises from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Options of `Analyzer`. */
export interface AnalyzerOptions extends TempoRange {
  /** Samples a second in the audio that will be pushed. */
  sampleRate: number;
}

/** A tempo that the music could be counted at. */
export interface TempoCandidate {
  /** Quarter notes a minute. */
  tempo: number;
  /** How well it fits, from 0 to 1. The chosen tempo has 1. */
  score: number;
}

/** The beat of a piece of music. Times are milliseconds from its start. With no pulse, the lists are empty. */
export interface Analysis {
  /** Quarter notes a minute, or null if there is no pulse. Where the tempo changes, the one that lasts longest. */
  tempo: number | null;
  /** From 0 to 1: an estimate of the chance that the beats are right, at this tempo or at half or double it. */
  confidence: number;
  /** The first of `beats`, or 0 if there are none. */
  firstBeat: number;
  /** Every beat from where the sound starts to where it ends. */
  beats: number[];
  /** For each beat, from 0 to 1, how clearly it is heard. A beat that is carried through a break has about 0. */
  strengths: number[];
  /** The beats that start a bar. */
  downbeats: number[];
  /** The signature of most bars: `'3/4'` or `'4/4'`. */
  signature: Signature;
  /** Whether the beats are one straight grid, as in sequenced music. */
  steady: boolean;
  /** Possible tempos, best first. The first is `tempo`. */
  candidates: TempoCandidate[];
  /** The beats and bars as a grid to store, or to give to `AudioSync`. Null if there is no pulse. */
  grid: BeatGrid | null;
}

/** An analysis without its grid: plain data, which can cross from a worker. */
export type Findings = Omit<Analysis, 'grid'>;
