import { accessSync, chmodSync, constants, existsSync, mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { about } from '../../node/faults.js';
import { locate } from '../../node/file-names.js';
import { UsageError } from '../faults.js';

/** The same for every name of one file: through links, and in any letter case where the disk ignores it. */
function identityOf(spelling: string): string | undefined {
  const path = locate(spelling);
  if (!existsSync(path)) return;
  const { dev, ino } = statSync(path, { bigint: true });
  // Some network and FAT drivers number every file 0.
  return ino ? `${dev}:${ino}` : realpathSync.native(path);
}

/** Throws if one of `outputs` is one of `inputs`, or is something that a finished file must not replace. */
export async function checkOutputs(outputs: readonly string[], inputs: readonly string[]): Promise<void> {
  if (outputs.some((path) => path === '' || path === '-')) throw new UsageError('the output needs the name of a file');
  const taken = new Set(inputs.map(identityOf));
  for (const path of outputs.filter((output) => existsSync(output))) {
    await about(path, () => {
      if (taken.has(identityOf(path))) throw new Error('this is also an input; choose another name for the output');
      if (!statSync(path).isFile()) throw new Error('this is a folder or a device; name a file for the output');
      accessSync(path, constants.W_OK);
    });
  }
}

/** Throws unless a file can be made at `path`, so that this is known before the work and not after it. */
export async function checkFolderOf(path: string): Promise<void> {
  await about(dirname(path), () => accessSync(join(dirname(path), '/'), constants.W_OK));
}

/**
 * Has `write` make a file under another name, and then moves it to `path` in one step. After a failure or a signal,
 * `path` is as it was. The draft has the same extension, and its folder is free for other scratch files.
 */
export async function writeWhole<T>(path: string, write: (draft: string) => Promise<T>): Promise<T> {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  // Beside the target, since a move is one step only within a disk.
  const folder = await about(path, () => mkdtempSync(join(dirname(target), '.beatlock-')));
  const discard = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
  process.once('exit', discard);
  try {
    const draft = join(folder, `draft${extname(path)}`);
    const result = await write(draft);
    await about(path, async () => {
      const file = await open(draft, 'r+');
      await file.sync().finally(() => file.close());
      if (exists) chmodSync(draft, statSync(target).mode);
      await rename(draft, target);
    });
    return result;
  } finally {
    process.off('exit', discard);
    discard();
  }
}
