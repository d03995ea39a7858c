import { SPECTRUM_MS, TO_BYTE } from '../evidence/spectra.js';
import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE, type Model } from '../network/model.js';
import { Network } from '../network/network.js';
import { inSlices } from './curves.js';

// The bar network was trained on what this computes, which tools/training/features.py repeats.

/** The half beats that are compared on each side: half a bar, the shortest time for which a chord is usually held. */
const SPAN = 4;

/** Writes the mean loudness of each band from `from` to `to` ms at index `at` of `output`, which holds zeros there. */
export function meanSpectrum(output: Float32Array, at: number, spectra: Uint8Array, from: number, to: number): void {
  const [first, last] = [Math.round(from / SPECTRUM_MS), Math.round(to / SPECTRUM_MS)];
  const end = Math.min(last * BANDS, spectra.length);
  const scale = 1 / TO_BYTE / (last - first);
  for (let row = first * BANDS; row < end; row += BANDS) {
    for (let band = 0; band < BANDS; band++) output[at + band] += spectra[row + band] * scale;
  }
}

/** The spectrum of each half of each beat but the last. */
export function* halfBeats(spectra: Uint8Array, beats: readonly number[]): Generator<void, Float32Array> {
  const halves = new Float32Array(2 * (beats.length - 1) * BANDS);
  yield* inSlices(beats.length - 1, 12 * BANDS, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      const middle = (beats[beat] + beats[beat + 1]) / 2;
      meanSpectrum(halves, 2 * beat * BANDS, spectra, beats[beat], middle);
      meanSpectrum(halves, (2 * beat + 1) * BANDS, spectra, middle, beats[beat + 1]);
    }
  });
  return halves;
}

/** Writes four features for each band: its loudness, its rise, and what the next two beats gain and lose. */
export function barFrame(frame: Float32Array, halves: Float32Array, half: number): void {
  const last = halves.length / BANDS - 1;
  for (let band = 0; band < BANDS; band++) {
    let change = 0;
    for (let i = 0; i < SPAN; i++) {
      change += halves[Math.min(last, half + i) * BANDS + band] - halves[Math.max(0, half - 1 - i) * BANDS + band];
    }
    const loud = halves[half * BANDS + band];
    frame[4 * band] = loud;
    frame[4 * band + 1] = 2 * Math.max(0, loud - halves[Math.max(0, half - 1) * BANDS + band]);
    frame[4 * band + 2] = Math.max(0, change / 2);
    frame[4 * band + 3] = Math.max(0, -change / 2);
  }
}

/**
 * The log odds that each beat but the last starts a bar, from a network that steps by beats. It hears the harmony of
 * six bars each way at any tempo, and so errs in other places than the one that found the beats.
 */
export function* hearBars(space: Workspace, model: Model, halves: Float32Array): Generator<void, number[]> {
  const odds: number[] = [];
  const network = new Network(space, model, (outputs) => odds.push(space.heap[outputs]));
  const at = space.allocate(FRAME_SIZE);
  const frame = space.heap.subarray(at, at + FRAME_SIZE);
  yield* inSlices(halves.length / BANDS, 8 * BANDS, (from, to) => {
    for (let half = from; half < to; half++) {
      barFrame(frame, halves, half);
      network.push(at, 1);
    }
  });
  yield* network.flush();
  return odds;
}
