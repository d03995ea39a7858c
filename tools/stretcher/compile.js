import asc from 'assemblyscript/asc';

const FLAGS = [
  '--outFile stretcher.wasm -O3 --enable simd --runtime stub --noAssert --uncheckedBehavior always --use abort=',
  // The warning is about giving vectors to JavaScript, but is also raised for those that pass between these files.
  '--disableWarning 112',
].join(' ');

/** Compiles stretcher.as.ts, and gives the WebAssembly binary in base64. */
export async function compileStretcher() {
  const files = [];
  const { error, stderr } = await asc.main(['stretcher.as.ts', '--baseDir', import.meta.dirname, ...FLAGS.split(' ')], {
    writeFile: (_name, contents) => void files.push(contents),
  });
  if (error) throw new Error(`The stretcher did not compile:\n${stderr}`);
  return Buffer.from(files[0]).toString('base64');
}
