import { join } from 'node:path';
import asc from 'assemblyscript/asc';

/** Compiles kernels.as.ts, and gives the WebAssembly binary in base64. */
export async function compileKernels() {
  let binary;
  const flags = '--outFile kernels.wasm -O3 --enable simd --runtime stub --noAssert --importMemory';
  const { error, stderr } = await asc.main(
    ['kernels.as.ts', '--baseDir', join(import.meta.dirname), ...flags.split(' ')],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`The kernels did not compile:\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}
