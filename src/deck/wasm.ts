import base64 from 'virtual:stretch-wasm';

let compiling: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
  } catch (cause) {
    compiling = undefined;
    throw new Error("beatlock's time stretcher needs WebAssembly; allow script-src 'wasm-unsafe-eval'", { cause });
  }
}

/** The stretcher's code, compiled once. */
export function stretcherModule(): Promise<WebAssembly.Module> {
  compiling ??= Promise.resolve().then(compile);
  return compiling;
}
