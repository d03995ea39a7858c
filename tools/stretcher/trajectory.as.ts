// The source is first stretched with its pitch kept, and then resampled to the pitch that is wanted. A time is a count
// of the frames between those two stages. This file converts between times and positions in the source.

/** Where the playhead is going. The caller writes it before each chunk; src/deck/dsp/stretcher.ts has the same order. */
@unmanaged
class Trajectory {
  /** The position at the start of the chunk. */
  position: f64;
  /** Frames of the source for each frame of output. */
  rate: f64;
  /** The ratio by which frequencies change, and the ratio by which formants do. */
  pitch: f64;
  formants: f64;
  /** After this many frames of output, the rate and the pitch become the next ones. */
  untilChange: f64;
  nextRate: f64;
  nextPitch: f64;
  /** The hop between grains, in seconds. */
  hop: f64;
  /** Written here, for the caller: the position up to which the source has been fed. */
  fed: f64;
  /** The time at the start of the chunk, which the caller leaves alone. */
  time: f64;
}

export const trajectory = new Trajectory();

/** The position that the playhead has at a time. */
export function positionAt(time: f64): f64 {
  const ahead = time - trajectory.time;
  const beforeChange = min(ahead, trajectory.untilChange * trajectory.pitch);
  const afterChange = ahead - beforeChange;
  return (
    trajectory.position +
    (beforeChange * trajectory.rate) / trajectory.pitch +
    (afterChange * trajectory.nextRate) / trajectory.nextPitch
  );
}

/** The time at which the playhead has a position. */
export function timeAt(position: f64): f64 {
  const ahead = position - trajectory.position;
  const beforeChange = min(ahead, trajectory.untilChange * trajectory.rate);
  const afterChange = ahead - beforeChange;
  return (
    trajectory.time +
    (beforeChange * trajectory.pitch) / trajectory.rate +
    (afterChange * trajectory.nextPitch) / trajectory.nextRate
  );
}
