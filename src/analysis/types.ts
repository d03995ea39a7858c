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
  /** The slowest tempo to report. Default 55, or half of `maxTempo` if that is less. */
  minTempo?: number;
  /** The fastest tempo to report. Default 215, or twice `minTempo` if that is more. */
  maxTempo?: number;
}

/** What to find besides the beat. */
export interface DetailOptions {
  /** Adds `hits`: the strokes of the kick, the snare and the hi-hat. Default false. */
  hits?: boolean;
  /** Adds `sections`, and an `energy` for each beat. Default false. */
  sections?: boolean;
}

/** Options of `analyze`. */
export interface AnalyzeOptions extends TempoRange, DetailOptions {
  /** Cancels the analysis, which then rejects with the signal's reason. By default it runs to its end. */
  signal?: AbortSignal;
  /** Called with a fraction that rises from 0 to 1. By default progress is not reported. */
  onProgress?: (fraction: number) => void;
}

/** Options of `Analyzer`. */
export interface AnalyzerOptions extends TempoRange, DetailOptions {
  /** Samples a second in the audio that will be pushed, from 3,000 to 768,000. Required. */
  sampleRate: number;
}

/** A tempo that the music could be counted at. */
export interface TempoCandidate {
  /** Quarter notes a minute. */
  tempo: number;
  /** How well it fits, from 0 to 1. The chosen tempo has 1. */
  score: number;
}

/** Claps and rim clicks count as `'snare'`. `'hat'` is the hi-hat, open or closed, and no other cymbal. */
export type Drum = 'kick' | 'snare' | 'hat';

/** One stroke of a drum. */
export interface Hit {
  /** The time of its attack, in ms from the start of the audio. */
  position: number;
  drum: Drum;
  /** Above 0 and up to 1: its amplitude against the hard strokes of the same drum in this song. */
  strength: number;
}

/** A part of a song, such as a verse or a drop. Each starts where the last one ends. */
export interface Section {
  /** In ms. The first section starts at 0, and every other on a bar line. */
  start: number;
  end: number;
  /** `'A'`, `'B'` and so on, in order of appearance. Sections that sound alike share one. */
  label: string;
  /** From 0 to 1: the mean `energy` of its beats. */
  energy: number;
  /** Whether it is a chorus or a drop. */
  peak: boolean;
}

/** The beat of a piece of music. Times are milliseconds from its start. With no pulse, the lists are empty. */
export interface Analysis {
  /** The version of the form in which it is stored. A stored analysis with none is of version 1. */
  version?: 1;
  /** The length of the audio, in ms. */
  duration?: number;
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
  /** With the option `hits`: the drums' strokes, in order. */
  hits?: Hit[];
  /** With the option `sections`: parts that cover the song. With no pulse there is one. */
  sections?: Section[];
  /** With the option `sections`: for each beat, from 0 to 1, how loud and full the sound is against the rest of the song. */
  energy?: number[];
}

/** An analysis without its grid: plain data, which can cross from a worker. */
export type Findings = Omit<Analysis, 'grid'>;
