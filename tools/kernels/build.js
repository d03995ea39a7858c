// Writes the compiled kernels into the sources, so that building the package needs no AssemblyScript.
import { writeFileSync } from 'node:fs';
import { compileKernels } from './compile.js';

writeFileSync(
  new URL('../../src/analysis/kernels/simd-binary.ts', import.meta.url),
  `/** tools/kernels/kernels.as.ts as WebAssembly, in base64. Written by \`npm run build:kernels\`. */
export const SIMD_BINARY: string =
  '${await compileKernels()}';
`,
);
