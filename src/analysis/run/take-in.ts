import { Intake } from '../evidence/intake.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Job } from './job.js';

/**
 * Passes all the samples through an `Intake`, and returns its time scale. `use` gets what it emits in pieces of up to
 * `pieceSize` samples, which are its to keep, and the job's details overhear the mix. It yields wherever the work may be interrupted.
 */
export function* takeIn(
  space: Workspace,
  { channels, sampleRate, length, details }: Job,
  pieceSize: number,
  use: (piece: Float32Array<ArrayBuffer>) => void,
): Generator<void, number> {
  const full: Float32Array<ArrayBuffer>[] = [];
  let piece = new Float32Array(pieceSize);
  let filled = 0;
  const intake = new Intake(
    space,
    sampleRate,
    channels.length,
    (samples) => {
      for (let from = 0; from < samples.length; ) {
        const part = samples.subarray(from, from + pieceSize - filled);
        piece.set(part, filled);
        from += part.length;
        filled = (filled + part.length) % pieceSize;
        if (filled) continue;
        full.push(piece);
        piece = new Float32Array(pieceSize);
      }
    },
    details && ((mix) => details.push(mix)),
  );
  function* handOver(): Generator<void> {
    for (const each of full.splice(0)) {
      yield;
      use(each);
    }
  }
  const checkWhole = (): void => {
    if (channels.every((channel) => channel.length === length)) return;
    throw new Error('The samples were transferred away while they were being analysed');
  };
  yield;
  checkWhole();
  for (const _ of intake.push(channels)) {
    yield* handOver();
    yield;
    checkWhole();
  }
  const timeScale = yield* intake.finish();
  full.push(piece.subarray(0, filled));
  yield* handOver();
  return timeScale;
}
