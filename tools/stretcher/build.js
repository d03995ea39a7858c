// Writes the compiled stretcher into the sources, so that building the package needs no AssemblyScript.
import { writeFileSync } from 'node:fs';
import { compileStretcher } from './compile.js';

const comment = '/** tools/stretcher as WebAssembly, in base64. Written by `npm run build:stretcher`. */';
const source = `${comment}\nexport const STRETCHER_BINARY: string =\n  '${await compileStretcher()}';\n`;
writeFileSync(new URL('../../src/deck/dsp/stretcher-binary.ts', import.meta.url), source);
