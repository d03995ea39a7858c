import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE } from '../network/model.js';
import { FRAME_MS } from './onset-features.js';
import { Series } from './series.js';

const FRAMES = 2;
/** Milliseconds that each spectrum covers. */
export const SPECTRUM_MS = FRAMES * FRAME_MS;
/** Loudness is at most 2.9, which this brings to a byte. */
export const TO_BYTE = 88;

/** The loudness of each band, coarse enough in time and level to keep for hours. It shows where the chords change. */
export class Spectra {
  readonly series = new Series(Uint8Array);
  readonly #space: Workspace;
  readonly #sum: number;
  #count = 0;

  constructor(space: Workspace) {
    this.#space = space;
    this.#sum = space.allocate(FRAME_SIZE);
  }

  /** Takes `count` frames of onset features from index `frames` of the workspace. */
  push(frames: number, count: number): void {
    const { heap, kernels } = this.#space;
    const sum = this.#sum;
    for (let frame = 0; frame < count; frame++) {
      kernels.addScaled(sum, frames + frame * FRAME_SIZE, TO_BYTE / FRAMES, FRAME_SIZE);
      if (++this.#count % FRAMES) continue;
      const spectrum = this.series.extend(BANDS);
      for (let band = 0; band < BANDS; band++) spectrum[band] = heap[sum + 4 * band];
      heap.fill(0, sum, sum + FRAME_SIZE);
    }
  }
}
