import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Plugin } from 'vite';

const ID = 'virtual:vorbis-wasm';
/** The binary's export names are minified, and src/node/audio-formats/vorbis-codec.ts knows them for this one only. */
const SHA256 = 'fc062044fde03dfbe64db152fb4a9301636917f7ebf207bc1137debb11df4481';

/**
 * Makes `virtual:vorbis-wasm` give the libvorbis inside @wasm-audio-decoders/ogg-vorbis, in base 64. Depending on that
 * package would also install its Ogg parser, which is under the LGPL and which we have no use for.
 */
export function vorbisWasm(): Plugin {
  return {
    name: 'beatlock:vorbis-wasm',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id) {
      if (id !== `\0${ID}`) return;
      const entry = createRequire(import.meta.url).resolve('@wasm-audio-decoders/ogg-vorbis');
      const { default: Glue } = await import(new URL('src/EmscriptenWasm.js', pathToFileURL(entry)).href);
      const common = pathToFileURL(createRequire(entry).resolve('@wasm-audio-decoders/common'));
      const { WASMAudioDecoderCommon: Unpacker } = await import(common.href);
      // Each class gets its static members from its constructor.
      new Glue(new Unpacker().constructor);
      const binary = Buffer.from(await Unpacker.inflateDynEncodeString(Glue.wasm));
      const hash = createHash('sha256').update(binary).digest('hex');
      if (hash !== SHA256) this.error(`libvorbis is another binary (${hash}); check its export names`);
      return `export default '${binary.toString('base64')}';`;
    },
  };
}
