/** The audio time that a playhead runs on, in seconds, and how it relates to the listener. */
export interface Clock {
  /** False while it is frozen. */
  readonly running: boolean;
  /** False while its readings disagree, so that it should be read again soon. */
  readonly settled: boolean;
  /** The seconds by which it has been put forward in all, to agree with its context. See `TimeView.adjustment`. */
  readonly adjustment: number;
  /** The earliest time for which sound can still be made. */
  rendered(): number;
  /** The time that is reaching the ears now. It goes back only with an adjustment. */
  heard(): number;
  /** The time that reaches the ears at a `performance.now()` time. */
  heardAt(ms: number): number;
}

/** The seconds to add to a time of the clock `from`, to get the time of `to` that is heard together with it. */
export function skewBetween(from: Pick<Clock, 'heardAt'>, to: Pick<Clock, 'heardAt'>): number {
  const now = performance.now();
  return from === to ? 0 : to.heardAt(now) - from.heardAt(now);
}
