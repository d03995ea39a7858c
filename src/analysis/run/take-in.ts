import type { Workspace } from '../kernels/workspace.js';
import { BLOCK_SECONDS, Intake } from '../listen/intake.js';
import type { Samples } from '../types.js';

/**
 * Passes all the samples through an `Intake`, and returns its time scale. `use` gets what it emits in pieces of up to
 * `pieceSize` samples, which are its to keep. It yields before each block and each piece.
 */
export function* takeIn(
  space: Workspace,
  { channels, sampleRate }: Samples,
  pieceSize: number,
  use: (piece: Float32Array<ArrayBuffer>) => void,
): Generator<void, number> {
  const { length } = channels[0];
  const blockSize = Math.round(BLOCK_SECONDS * sampleRate);
  const full: Float32Array<ArrayBuffer>[] = [];
  let piece = new Float32Array(pieceSize);
  let filled = 0;
  const intake = new Intake(space, sampleRate, channels.length, (samples) => {
    for (let from = 0; from < samples.length; ) {
      const part = samples.subarray(from, from + pieceSize - filled);
      piece.set(part, filled);
      from += part.length;
      filled = (filled + part.length) % pieceSize;
      if (filled) continue;
      full.push(piece);
      piece = new Float32Array(pieceSize);
    }
  });
  function* handOver(): Generator<void> {
    for (const each of full.splice(0)) {
      yield;
      use(each);
    }
  }
  for (let from = 0; from < length; from += blockSize) {
    yield;
    if (channels.some((channel) => channel.length !== length)) {
      throw new Error('The samples were transferred away while they were being analysed');
    }
    intake.push(channels.map((channel) => channel.subarray(from, from + blockSize)));
    yield* handOver();
  }
  const timeScale = intake.finish();
  full.push(piece.subarray(0, filled));
  yield* handOver();
  return timeScale;
}
