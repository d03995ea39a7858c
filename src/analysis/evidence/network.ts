import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE, MOST_FRAMES } from './onset-features.js';
import { Series } from './series.js';

// The shape of the network, which tools/training/model.py repeats.

/** The first layer slides one set of filters up the spectrum, over eight bands at a time, in steps of four. */
const PATCH = 32;
const PATCH_STRIDE = 16;
const PATCHES = 15;
const FILTERS = 16;
/** The rest takes a step for every two frames, which halves its cost, and answers for both. */
const CHANNELS = 32;
const TAPS = 5;
/** In steps. Together they reach 6.8 s each way, which is two bars of a slow song. */
const DILATIONS = [1, 2, 4, 8, 16, 32, 1, 3, 6, 12];
/** Beat and downbeat for each of the two frames, padded to the kernel's eight. */
const OUTPUTS = 8;
/** The most steps that are run at a time. A kernel may write three rows more. */
const BATCH = MOST_FRAMES / 2;
const ROOM = BATCH + 4;
/** The least that a layer gives. */
const RECTIFIED = 0;
const LINEAR = -Infinity;

/** Unpacks layers from the weights file, which has for each a scale and a bias for every output and then its bytes. */
function layerReader(space: Workspace, bytes: Uint8Array): (inputs: number, outputs: number) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 0;
  return (inputs, outputs) => {
    const { heap } = space;
    const start = space.allocate((inputs + 1) * outputs);
    for (let output = 0; output < outputs; output++) {
      const column = start + (output & ~7) * (inputs + 1) + (output & 7);
      const scale = view.getFloat32(at, true);
      heap[column] = view.getFloat32(at + 4, true);
      at += 8;
      for (let input = 1; input <= inputs; input++) heap[column + 8 * input] = view.getInt8(at++) * scale;
    }
    return start;
  };
}

/** A dilated convolution that is added to its input, with the rows that are waiting for their future. */
interface Block {
  readonly dilation: number;
  readonly weights: number;
  readonly mix: number;
  readonly rows: number;
  filled: number;
}

/**
 * A temporal convolution network, after Böck and Davies, run over a stream of onset features. It gives for each
 * frame the log odds that a beat falls there, and the log odds that such a beat is a downbeat.
 */
export class Network {
  readonly beat = new Series(Float32Array);
  readonly downbeat = new Series(Float32Array);
  readonly #space: Workspace;
  readonly #filters: number;
  readonly #merge: number;
  readonly #blocks: Block[];
  readonly #head: number;
  readonly #frames: number;
  readonly #patches: number;
  readonly #hidden: number;
  readonly #result: number;
  #frameCount = 0;

  constructor(space: Workspace, weights: Uint8Array) {
    const layer = layerReader(space, weights);
    this.#space = space;
    this.#filters = layer(PATCH, FILTERS);
    this.#merge = layer(2 * PATCHES * FILTERS, CHANNELS);
    this.#blocks = DILATIONS.map((dilation) => ({
      dilation,
      weights: layer(TAPS * CHANNELS, CHANNELS),
      mix: layer(CHANNELS, CHANNELS),
      rows: space.allocate(((TAPS - 1) * dilation + ROOM) * CHANNELS),
      filled: (TAPS >> 1) * dilation,
    }));
    this.#head = layer(CHANNELS, OUTPUTS);
    this.#frames = space.allocate((MOST_FRAMES + 1) * FRAME_SIZE);
    this.#patches = space.allocate(2 * ROOM * FRAME_SIZE);
    this.#hidden = space.allocate(ROOM * CHANNELS);
    this.#result = space.allocate(ROOM * CHANNELS);
  }

  /** Takes `count` frames from index `frames` of the workspace. */
  push(frames: number, count: number): void {
    for (let frame = 0; frame < count; frame++) {
      const from = frames + frame * FRAME_SIZE;
      this.#space.heap.copyWithin(this.#frames + this.#frameCount * FRAME_SIZE, from, from + FRAME_SIZE);
      if (++this.#frameCount === MOST_FRAMES) this.#runFrames();
    }
  }

  /** Ends the stream: each block in turn sees zeros for its future, as in training. It yields between batches. */
  *flush(): Generator<void> {
    this.#runFrames();
    for (const [index, { dilation }] of this.#blocks.entries()) {
      for (let left = (TAPS >> 1) * dilation; left > 0; left -= BATCH) {
        this.#space.heap.fill(0, this.#result, this.#result + BATCH * CHANNELS);
        this.#runBlocks(index, Math.min(left, BATCH));
        yield;
      }
    }
  }

  #runFrames(): void {
    const { kernels } = this.#space;
    const steps = this.#frameCount >> 1;
    this.#frameCount = 0;
    // One patch more than is used, straddling two frames, keeps the stride even.
    const rows = 2 * steps * (PATCHES + 1);
    kernels.convolve(
      this.#patches,
      FILTERS,
      rows,
      this.#frames,
      PATCH,
      PATCH_STRIDE,
      1,
      0,
      this.#filters,
      RECTIFIED,
      0,
    );
    const [inputs, size] = [PATCHES * FILTERS, (PATCHES + 1) * FILTERS];
    kernels.convolve(this.#result, CHANNELS, steps, this.#patches, inputs, 2 * size, 2, size, this.#merge, LINEAR, 0);
    this.#runBlocks(0, steps);
  }

  /** Passes `count` rows of the result through the blocks from `first` on, and then through the head. */
  #runBlocks(first: number, count: number): void {
    const { heap, kernels } = this.#space;
    let steps = count;
    for (let i = first; i < this.#blocks.length; i++) steps = this.#runBlock(this.#blocks[i], steps);
    kernels.convolve(this.#hidden, OUTPUTS, steps, this.#result, CHANNELS, CHANNELS, 1, 0, this.#head, LINEAR, 0);
    const beat = this.beat.extend(2 * steps);
    const downbeat = this.downbeat.extend(2 * steps);
    for (let frame = 0; frame < 2 * steps; frame++) {
      const at = this.#hidden + (frame >> 1) * OUTPUTS + (frame & 1) * 2;
      beat[frame] = heap[at];
      downbeat[frame] = heap[at + 1];
    }
  }

  /** Replaces `count` rows of the result by the rows that the block can now finish, and returns their number. */
  #runBlock(block: Block, count: number): number {
    const { heap, kernels } = this.#space;
    const { dilation, weights, mix, rows } = block;
    heap.copyWithin(rows + block.filled * CHANNELS, this.#result, this.#result + count * CHANNELS);
    block.filled += count;
    const steps = block.filled - (TAPS - 1) * dilation;
    if (steps <= 0) return 0;
    kernels.convolve(
      this.#hidden,
      CHANNELS,
      steps,
      rows,
      CHANNELS,
      CHANNELS,
      TAPS,
      dilation * CHANNELS,
      weights,
      RECTIFIED,
      0,
    );
    kernels.convolve(this.#result, CHANNELS, steps, this.#hidden, CHANNELS, CHANNELS, 1, 0, mix, LINEAR, 0);
    kernels.addScaled(this.#result, rows + (TAPS >> 1) * dilation * CHANNELS, 1, steps * CHANNELS);
    heap.copyWithin(rows, rows + steps * CHANNELS, rows + block.filled * CHANNELS);
    block.filled -= steps;
    return steps;
  }
}
