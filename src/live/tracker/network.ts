import { FRAME_SIZE } from '../../analysis/evidence/onset-features.js';
import type { Workspace } from '../../analysis/kernels/workspace.js';

// The shape of the network, which tools/training/live.py repeats.

const FILTERS = 16;
/** A filter reads eight bands, and moves up the spectrum by four. */
const FILTER_INPUTS = 32;
const FILTER_STRIDE = 16;
const PATCHES = 15;
const CHANNELS = 40;
const TAPS = 5;
/** In steps. Together they remember 8.5 s. */
const DILATIONS = [1, 2, 4, 8, 16, 1, 3, 6, 12];
const OUTPUTS = 56;
/** The kernel always works on four rows, of which we use the first. */
const ROWS = 4;

/** The network answers once for this many frames. */
export const STEP_FRAMES = 2;
/** The range of tempos that `Guess.tempo` covers, in geometric steps. */
export const SLOWEST_GUESS = 50;
export const FASTEST_GUESS = 240;

/** What the network makes of the sound so far, in log odds. The views are overwritten by each step. */
export interface Guess {
  /** For each frame of the step before this one, that a beat fell there. The wait makes it surer. */
  readonly beats: Float32Array;
  /** That a beat in those frames is a downbeat. */
  readonly downbeat: Float32Array;
  /** For equal parts of a beat, that the last frame lies there. */
  readonly phase: Float32Array;
  readonly tempo: Float32Array;
}

/** Copies the layers of the weights file into the workspace, in the kernel's order, and gives the index of each. */
function unpack(space: Workspace, bytes: Uint8Array, shapes: [inputs: number, outputs: number][]): number[] {
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let group = 0;
  return shapes.map(([inputs, outputs]) => {
    const values: number[] = [];
    for (let left = outputs; left > 0; left -= 8, group += 64 + 8 * inputs) {
      const float = (i: number): number => file.getFloat32(group + 4 * i, true);
      for (let i = 8; i < 16; i++) values.push(float(i));
      for (let i = 0; i < 8 * inputs; i++) values.push(file.getInt8(group + 64 + i) * float(i % 8));
    }
    return space.store(values);
  });
}

/** A causal temporal convolution network over onset features. Unlike that of the analysis, it never waits. */
export class Network {
  readonly guess: Guess;
  readonly #space: Workspace;
  readonly #layers: number[];
  /** For each block, a ring of its past inputs. */
  readonly #rings: number[];
  readonly #patches: number;
  readonly #taps: number;
  readonly #hidden: number;
  readonly #state: number;
  readonly #output: number;
  #frames = 0;

  constructor(space: Workspace, weights: Uint8Array) {
    this.#space = space;
    const block: [number, number][] = [
      [TAPS * CHANNELS, CHANNELS],
      [CHANNELS, CHANNELS],
    ];
    this.#layers = unpack(space, weights, [
      [FILTER_INPUTS, FILTERS],
      [STEP_FRAMES * PATCHES * FILTERS, CHANNELS],
      ...DILATIONS.flatMap(() => block),
      [CHANNELS, OUTPUTS],
    ]);
    this.#rings = DILATIONS.map((dilation) => space.allocate(TAPS * dilation * CHANNELS));
    this.#patches = space.allocate(STEP_FRAMES * FRAME_SIZE);
    this.#taps = space.allocate(TAPS * CHANNELS);
    this.#hidden = space.allocate(ROWS * CHANNELS);
    this.#state = space.allocate(ROWS * CHANNELS);
    this.#output = space.allocate(ROWS * OUTPUTS);
    // The outputs that are skipped only help the training, or pad the layer to the kernel's eights.
    const part = (from: number, to: number) => space.heap.subarray(this.#output + from, this.#output + to);
    this.guess = { beats: part(0, STEP_FRAMES), downbeat: part(4, 5), phase: part(8, 32), tempo: part(32, OUTPUTS) };
  }

  /** Takes the frame at an index of the workspace. True if that completed a step, so that `guess` is new. */
  push(frame: number): boolean {
    const { kernels } = this.#space;
    const patches = this.#patches + (this.#frames % STEP_FRAMES) * PATCHES * FILTERS;
    kernels.convolve(patches, FILTERS, PATCHES, frame, FILTER_INPUTS, FILTER_STRIDE, 1, 0, this.#layers[0], 0, 0);
    if (++this.#frames % STEP_FRAMES) return false;
    this.#dense(1, this.#patches, STEP_FRAMES * PATCHES * FILTERS, this.#state, CHANNELS);
    for (let block = 0; block < DILATIONS.length; block++) this.#runBlock(block, this.#frames / STEP_FRAMES);
    this.#dense(this.#layers.length - 1, this.#state, CHANNELS, this.#output, OUTPUTS);
    return true;
  }

  #runBlock(block: number, step: number): void {
    const { heap, kernels } = this.#space;
    const dilation = DILATIONS[block];
    const rowOf = (at: number): number => this.#rings[block] + (at % (TAPS * dilation)) * CHANNELS;
    heap.copyWithin(rowOf(step), this.#state, this.#state + CHANNELS);
    for (let tap = 0; tap < TAPS; tap++) {
      // One dilation ahead in the ring is its oldest tap.
      const row = rowOf(step + (tap + 1) * dilation);
      heap.copyWithin(this.#taps + tap * CHANNELS, row, row + CHANNELS);
    }
    this.#dense(2 + 2 * block, this.#taps, TAPS * CHANNELS, this.#hidden, CHANNELS, 0);
    this.#dense(3 + 2 * block, this.#hidden, CHANNELS, this.#state, CHANNELS);
    kernels.addScaled(this.#state, rowOf(step), 1, CHANNELS);
  }

  #dense(layer: number, input: number, inputs: number, output: number, outputs: number, least = -Infinity): void {
    this.#space.kernels.convolve(output, outputs, 1, input, inputs, 0, 1, 0, this.#layers[layer], least, 0);
  }
}
