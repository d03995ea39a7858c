import { fromBase64 } from '../analysis/kernels/base64.js';
import { STRETCHER_BINARY } from './dsp/stretcher-binary.js';

let compiled: WebAssembly.Module | undefined;

/** The stretcher's code. */
export function stretcherBytes(): Uint8Array<ArrayBuffer> {
  return fromBase64(STRETCHER_BINARY);
}

/** The stretcher's code, compiled. If the page forbids that, it rejects with an error that says what to allow. */
export async function stretcherModule(): Promise<WebAssembly.Module> {
  try {
    compiled ??= await WebAssembly.compile(stretcherBytes());
    return compiled;
  } catch (cause) {
    throw new Error("beatlock's time stretcher needs WebAssembly with SIMD; allow script-src 'wasm-unsafe-eval'", {
      cause,
    });
  }
}
