// Writes the compiled decoder into the sources, so that building the package needs no AssemblyScript.
import { writeFileSync } from 'node:fs';
import { compileMpeg } from './compile.js';

const comment = '/** tools/mpeg/decoder.as.ts as WebAssembly, in base64. Written by `npm run build:mpeg`. */';
const source = `${comment}\nexport const MPEG_BINARY: string =\n  '${await compileMpeg()}';\n`;
writeFileSync(new URL('../../src/node/audio-formats/mpeg-binary.ts', import.meta.url), source);
