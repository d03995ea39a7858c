import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import type { Block } from './decode/decoder.js';
import { DecodingThread, ThreadRefused } from './decoding-thread.js';
import { causeOf, FileError } from './faults.js';
import { locate } from './file-names.js';
import type { Reading } from './options.js';

/** A smaller file is decoded in less time than a thread takes to start. */
const THREAD_WORTHY_BYTES = 1 << 19;
/** The longest (ms) that the event loop is kept waiting between two blocks. */
const SLICE = 10;

/** On a worker thread the caller is already sharing out the cores. */
function isWorthThread(path: string): boolean {
  const hasCore = isMainThread && DecodingThread.running < availableParallelism() - 1;
  return hasCore && statSync(locate(path)).size >= THREAD_WORTHY_BYTES;
}

async function* decode({ input, warn }: Reading, meanwhile: () => Promise<void>): AsyncGenerator<Block> {
  let thread: DecodingThread | undefined;
  let prepared: Promise<void> | undefined;
  try {
    thread = isWorthThread(input.path) ? new DecodingThread(input) : undefined;
    prepared = meanwhile();
    await prepared;
    if (thread) return yield* thread.blocks(warn);
  } catch (error) {
    if (!(error instanceof ThreadRefused)) throw error;
  } finally {
    thread?.stop();
  }
  await (prepared ?? meanwhile());
  yield* (await import('./decode/stream-audio.js')).streamAudio(input, warn);
}

/**
 * A file's audio, decoded on another thread if a core is free, with progress, cancelling and errors that name the file.
 * `meanwhile` is awaited before the first block, while that thread starts.
 */
export async function* blocksOf(reading: Reading, meanwhile = async (): Promise<void> => {}): AsyncGenerator<Block> {
  const { input, progress, signal } = reading;
  let breathedAt = performance.now();
  try {
    signal?.throwIfAborted();
    progress(0);
    for await (const block of decode(reading, meanwhile)) {
      yield block;
      // The rest is for what the caller does with the whole.
      progress(0.9 * block.progress);
      if (performance.now() - breathedAt > SLICE) breathedAt = await setImmediate().then(() => performance.now());
      signal?.throwIfAborted();
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw new FileError(input.path, causeOf(error), error);
  }
}
