import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** Turns each top-level numeric constant into a variable, with its value and its setter in `globalThis.constants`. */
const exposeConstants = {
  name: 'expose-constants',
  setup(bundler) {
    bundler.onLoad({ filter: /\/src\/.*\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(
        /^const ([A-Z_]+) = (-?[\d._e-]+);$/gm,
        'let $1 = $2; (globalThis.constants ??= {}).$1 = { value: $2, set: (value) => { $1 = value; } };',
      ),
    }));
  },
};

/** Imports these files of src/ as one module, in which `tune` can change the constants. */
export async function importTunable(...files) {
  const contents = files.map((file) => `export * from './${file}';`).join('\n');
  const stdin = { contents, resolveDir: join(import.meta.dirname, '../../src') };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false, plugins: [exposeConstants] });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`);
}

/** Gives the named constants these values, and every other its own. */
export function tune(values) {
  for (const name of Object.keys(values))
    if (!globalThis.constants[name]) throw new Error(`There is no constant ${name}`);
  for (const [name, { value, set }] of Object.entries(globalThis.constants)) set(values[name] ?? value);
}

/** Mono samples at this rate, by ffmpeg. */
export function decodeAt(path, rate) {
  const args = ['-v', 'fatal', '-i', path, '-ac', '1', '-ar', `${rate}`, '-f', 'f32le', '-'];
  return new Float32Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 30 })).buffer);
}
