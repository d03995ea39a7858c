import asc from 'assemblyscript/asc';

/** Compiles decoder.as.ts, and gives the WebAssembly binary in base64. */
export async function compileMpeg() {
  let binary;
  const flags =
    '--outFile mpeg.wasm -O3 --enable simd --runtime stub --noAssert --uncheckedBehavior always --use abort=';
  const { error, stderr } = await asc.main(['decoder.as.ts', '--baseDir', import.meta.dirname, ...flags.split(' ')], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`The MPEG decoder did not compile:\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}
