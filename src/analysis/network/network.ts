import type { Workspace } from '../kernels/workspace.js';
import { FILTERED_SIZE, FRAME_SIZE, type Layers, type Model, PATCHES, readLayers, TAPS } from './model.js';

/** Steps that are run at a time, where nobody waits for the answer. Eight keep each task short. */
const BATCH = 8;
/** A layer may read and write up to this many rows more than it is asked to. */
const SPARE_ROWS = 3;

/** A block's input rows that are still within its reach. */
interface Backlog {
  readonly rows: number;
  filled: number;
  /** How many steps ahead the block hears. */
  readonly ahead: number;
}

/**
 * Runs a temporal convolution network, after Böck and Davies, over a stream of frames. Each block is a dilated
 * convolution that is added to its input. A causal network answers for each step as soon as it has its frames.
 */
export class Network {
  readonly #space: Workspace;
  readonly #model: Model;
  readonly #layers: Layers;
  readonly #emit: (outputs: number) => void;
  readonly #batch: number;
  readonly #backlogs: Backlog[];
  readonly #frames: number;
  readonly #filtered: number;
  readonly #hidden: number;
  readonly #state: number;
  #frameCount = 0;

  /** `emit` is called for each step, with the index in the workspace of its outputs. They are valid during the call. */
  constructor(space: Workspace, model: Model, emit: (outputs: number) => void) {
    const { frames, channels, outputs, dilations, causal } = model;
    this.#space = space;
    this.#model = model;
    this.#layers = readLayers(space, model);
    this.#emit = emit;
    this.#batch = causal ? 1 : BATCH;
    const room = this.#batch + SPARE_ROWS;
    this.#backlogs = dilations.map((dilation) => {
      const reach = (TAPS - 1) * dilation;
      const ahead = causal ? 0 : reach / 2;
      return { rows: space.allocate((reach + room) * channels), filled: reach - ahead, ahead };
    });
    this.#frames = space.allocate(room * frames * FRAME_SIZE);
    this.#filtered = space.allocate(room * frames * FILTERED_SIZE);
    this.#hidden = space.allocate(room * Math.max(channels, outputs));
    this.#state = space.allocate(room * channels);
  }

  /** Takes `count` frames from index `frames` of the workspace. */
  push(frames: number, count: number): void {
    for (let from = frames; from < frames + count * FRAME_SIZE; from += FRAME_SIZE) {
      this.#space.heap.copyWithin(this.#frames + this.#frameCount * FRAME_SIZE, from, from + FRAME_SIZE);
      if (++this.#frameCount === this.#batch * this.#model.frames) this.#runFrames();
    }
  }

  /** Ends the stream: each block in turn sees zeros for its future, as in training. It yields between batches. */
  *flush(): Generator<void> {
    this.#runFrames();
    for (const [index, { ahead }] of this.#backlogs.entries()) {
      for (let left = ahead; left > 0; left -= this.#batch) {
        this.#space.heap.fill(0, this.#state, this.#state + this.#batch * this.#model.channels);
        this.#runBlocks(index, Math.min(left, this.#batch));
        yield;
      }
    }
  }

  #runFrames(): void {
    const { frames } = this.#model;
    const steps = Math.floor(this.#frameCount / frames);
    this.#frameCount = 0;
    this.#layers.filters.run(this.#frames, this.#filtered, steps * frames * PATCHES);
    this.#layers.merge.run(this.#filtered, this.#state, steps);
    this.#runBlocks(0, steps);
  }

  /** Passes `count` rows of the state through the blocks from `first` on, and then through the head. */
  #runBlocks(first: number, count: number): void {
    let steps = count;
    for (let index = first; index < this.#backlogs.length; index++) steps = this.#runBlock(index, steps);
    this.#layers.head.run(this.#state, this.#hidden, steps);
    for (let step = 0; step < steps; step++) this.#emit(this.#hidden + step * this.#model.outputs);
  }

  /** Replaces `count` rows of the state by the rows that the block can now finish, and returns their number. */
  #runBlock(index: number, count: number): number {
    const { heap, kernels } = this.#space;
    const { channels } = this.#model;
    const { dilation, convolution, mix } = this.#layers.blocks[index];
    const backlog = this.#backlogs[index];
    const { rows, ahead } = backlog;
    const reach = (TAPS - 1) * dilation;
    heap.copyWithin(rows + backlog.filled * channels, this.#state, this.#state + count * channels);
    backlog.filled += count;
    const steps = backlog.filled - reach;
    if (steps <= 0) return 0;
    convolution.run(rows, this.#hidden, steps);
    mix.run(this.#hidden, this.#state, steps);
    kernels.addScaled(this.#state, rows + (reach - ahead) * channels, 1, steps * channels);
    heap.copyWithin(rows, rows + steps * channels, rows + backlog.filled * channels);
    backlog.filled -= steps;
    return steps;
  }
}
