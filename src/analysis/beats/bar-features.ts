import { SPECTRUM_MS, TO_BYTE } from '../evidence/spectra.js';
import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE, type Model } from '../network/model.js';
import { Network } from '../network/network.js';
import { inSlices } from './curves.js';
import { Resemblance } from './resemblance.js';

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

/**
 * Writes four features for each band of one half beat: its loudness against the bars around it, its rise, and what the
 * next two beats gain and lose against the last two.
 */
function spectrumFrame(frame: Float32Array, halves: Float32Array, timbre: Float32Array, half: number): void {
  const last = halves.length / BANDS - 1;
  for (let band = 0; band < BANDS; band++) {
    let change = 0;
    for (let i = 0; i < SPAN; i++) {
      change += halves[Math.min(last, half + i) * BANDS + band] - halves[Math.max(0, half - 1 - i) * BANDS + band];
    }
    frame[4 * band] = 2 * timbre[band];
    frame[4 * band + 1] = 2 * Math.max(0, halves[half * BANDS + band] - halves[Math.max(0, half - 1) * BANDS + band]);
    frame[4 * band + 2] = Math.max(0, change / 2);
    frame[4 * band + 3] = Math.max(0, -change / 2);
  }
}

/**
 * Calls `use` for each beat with the index in the workspace of its three frames: the spectrum of each of its halves,
 * and then how much both resemble their neighbours.
 */
export function* barFrames(space: Workspace, halves: Float32Array, use: (frames: number) => void): Generator<void> {
  const resemblance = yield* Resemblance.of(space, halves);
  const at = space.allocate(3 * FRAME_SIZE);
  const frames = [0, 1, 2].map((i) => space.heap.subarray(at + i * FRAME_SIZE, at + (i + 1) * FRAME_SIZE));
  yield* inSlices(halves.length / BANDS / 2, 32 * BANDS, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      for (let side = 0; side < 2; side++) {
        const half = 2 * beat + side;
        spectrumFrame(frames[side], halves, resemblance.timbreOf(half), half);
        resemblance.write(frames[2], (side * FRAME_SIZE) / 2, half);
      }
      use(at);
    }
  });
}

/**
 * The log odds that each beat but the last starts a bar, from a network that steps by beats. It hears the harmony of
 * several bars each way at any tempo, and so errs in other places than the one that found the beats.
 */
export function* hearBars(space: Workspace, model: Model, halves: Float32Array): Generator<void, number[]> {
  const odds: number[] = [];
  const network = new Network(space, model, (outputs) => odds.push(space.heap[outputs]));
  yield* barFrames(space, halves, (frames) => network.push(frames, model.frames));
  yield* network.flush();
  return odds;
}
