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

/** Where each part starts among the outputs, as in tools/training/tasks/live.py. The gaps only help the training, or pad. */
const STARTS = { beats: 0, downbeat: 4, music: 5, phase: 8, tempo: 32 };

/** Gives the network's outputs their names. */
export function guessOf(outputs: Float32Array): Guess {
  return {
    beats: outputs.subarray(STARTS.beats, STARTS.beats + STEP_FRAMES),
    downbeat: outputs.subarray(STARTS.downbeat, STARTS.downbeat + 1),
    music: outputs.subarray(STARTS.music, STARTS.music + 1),
    phase: outputs.subarray(STARTS.phase, STARTS.tempo),
    tempo: outputs.subarray(STARTS.tempo),
  };
}
