import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Plugin } from 'vite';

const ID = 'virtual:stretch-wasm';
/** The binary's export names are minified, and src/deck/dsp/stretcher.ts knows them for this one only. */
const SHA256 = '83869197b3c5ebf9fc8c517a1586aef1ecf77404842218d62b9c0e82882d8ca3';

/** Makes `virtual:stretch-wasm` give the WASM inside the signalsmith-stretch package, in base 64. */
export function stretchWasm(): Plugin {
  return {
    name: 'beatlock:stretch-wasm',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    load(id) {
      if (id !== `\0${ID}`) return;
      const script = readFileSync(createRequire(import.meta.url).resolve('signalsmith-stretch'), 'utf8');
      const base64 = /base64,(AGFzbQ[^"']+)/.exec(script)?.[1] ?? '';
      const hash = createHash('sha256').update(Buffer.from(base64, 'base64')).digest('hex');
      if (hash !== SHA256) this.error(`signalsmith-stretch has another binary (${hash}); check its export names`);
      return `export default '${base64}';`;
    },
  };
}
