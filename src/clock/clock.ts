/** The time that a playhead runs on, in seconds, and how it relates to the listener. */
export interface Clock {
  /** False while it is frozen. */
  readonly running: boolean;
  /** False while its readings disagree, so that it should be read again soon. */
  readonly settled: boolean;
  /** The earliest time for which sound can still be made. */
  rendered(): number;
  /** The time that is reaching the ears now. It never goes back. */
  heard(): number;
  /** The time that reaches the ears at a `performance.now()` time. */
  heardAt(ms: number): number;
  /** The AudioContext time that is heard together with `time`. */
  audioTimeOf(time: number): number;
}
