/** The live network answers once for this many frames. */
export const STEP_FRAMES = 2;

/** What the network makes of the sound so far, in log odds. These are views of its outputs for the latest step. */
export interface Guess {
  /** For each frame of the step before this one, that a beat fell there. The wait makes it surer. */
  readonly beats: Float32Array;
  /** That a beat in those frames is a downbeat. */
  readonly downbeat: Float32Array;
  /** That this is music, and not talk, applause or a crowd. */
  readonly music: Float32Array;
  /** For equal parts of a beat, that the last frame lies there. */
  readonly phase: Float32Array;
  /** See `tempoPlace`. */
  readonly tempo: Float32Array;
}

/** Names the outputs, as tools/training/tasks/live.py does. Those that are skipped only help the training, or pad. */
export function guessOf(outputs: Float32Array): Guess {
  return {
    beats: outputs.subarray(0, STEP_FRAMES),
    downbeat: outputs.subarray(4, 5),
    music: outputs.subarray(5, 6),
    phase: outputs.subarray(8, 32),
    tempo: outputs.subarray(32),
  };
}
