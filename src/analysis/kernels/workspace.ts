import { fromBase64 } from './base64.js';
import type { Kernels } from './kernels.js';
import { ScalarKernels } from './scalar.js';
import { SIMD_BINARY } from './simd-binary.js';

/** 8 MB in pages of 64 KB: enough for every stage at the highest sample rate. It never grows, so views stay valid. */
const PAGES = 128;
const FLOATS = PAGES * 16_384;

/** Null once it is known that WebAssembly or its SIMD is missing, or that the page's policy forbids it. */
let compiled: WebAssembly.Module | null | undefined;

function simdModule(): WebAssembly.Module | null {
  try {
    if (compiled === undefined) compiled = new WebAssembly.Module(fromBase64(SIMD_BINARY));
  } catch {
    compiled = null;
  }
  return compiled;
}

/** The kernels, and the memory that the stages of one analysis share with them. */
export class Workspace {
  readonly heap: Float32Array;
  readonly kernels: Kernels;
  #used = 0;

  /** With `simd` false, the JavaScript kernels are used even where the faster ones would run. */
  constructor(simd = true) {
    const module = simd && simdModule();
    if (module) {
      const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
      this.heap = new Float32Array(memory.buffer);
      this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    } else {
      this.heap = new Float32Array(FLOATS);
      this.kernels = new ScalarKernels(this.heap);
    }
  }

  /** The index of `count` new zeros, which start on a cache line. */
  allocate(count: number): number {
    const start = this.#used;
    this.#used += Math.ceil(count / 16) * 16;
    if (this.#used > FLOATS)
      throw new RangeError(`The analysis workspace holds ${FLOATS} floats; needed ${this.#used}`);
    return start;
  }

  /** Gives back everything that was allocated from `index` on. */
  free(index: number): void {
    this.heap.fill(0, index, this.#used);
    this.#used = index;
  }

  /** The index of a copy of `values`. */
  store(values: ArrayLike<number>): number {
    const start = this.allocate(values.length);
    this.heap.set(values, start);
    return start;
  }
}
