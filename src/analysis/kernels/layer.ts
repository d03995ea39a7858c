import type { Workspace } from './workspace.js';

/** What a layer reads for each row of its output. Distances are in floats. */
export interface LayerShape {
  /** The length of each run that is read. */
  readonly inputs: number;
  /** A multiple of eight. */
  readonly outputs: number;
  /** From one row's input to the next's. Default `inputs`. */
  readonly stride?: number;
  /** How many runs a row reads, and how far apart. Default one. */
  readonly taps?: number;
  readonly tapStride?: number;
  /** How much further on each eight outputs read than the eight before. Default 0. */
  readonly slide?: number;
  /** Whether negative results become 0. */
  readonly rectified?: boolean;
}

/** A bank of filters in a workspace. Its weights and biases start as zeros. */
export class Layer {
  /** How many weights each output has. */
  readonly size: number;
  readonly #space: Workspace;
  readonly #shape: LayerShape;
  readonly #weights: number;

  constructor(space: Workspace, shape: LayerShape) {
    this.size = shape.inputs * (shape.taps ?? 1);
    this.#space = space;
    this.#shape = shape;
    this.#weights = space.allocate((this.size + 1) * shape.outputs);
  }

  /** Sets the bias of one output, and its weight for each input. */
  setFilter(output: number, bias: number, weightOf: (input: number) => number): void {
    const { heap } = this.#space;
    // The kernel reads eight outputs' weights side by side.
    const lane = output % 8;
    const column = this.#weights + (output - lane) * (this.size + 1) + lane;
    heap[column] = bias;
    for (let input = 0; input < this.size; input++) heap[column + 8 * (input + 1)] = weightOf(input);
  }

  /** Filters `rows` rows from one index of the workspace to another. It may read and write up to three rows more. */
  run(input: number, output: number, rows: number): void {
    const { inputs, outputs, stride = inputs, taps = 1, tapStride = 0, slide = 0, rectified } = this.#shape;
    const least = rectified ? 0 : -Infinity;
    const { kernels } = this.#space;
    kernels.convolve(output, outputs, rows, input, inputs, stride, taps, tapStride, this.#weights, least, slide);
  }
}
