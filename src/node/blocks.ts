import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Block } from './audio-formats/decoder.js';
import { streamAudio } from './audio-formats/stream-audio.js';
import { DecodingThread, ThreadRefused } from './decoding-thread.js';
import { causeOf, FileError } from './faults.js';
import { locate } from './file-names.js';
import type { FileJob } from './options.js';

/** A smaller file is decoded in less time than a thread takes to start. */
const THREAD_WORTHY_BYTES = 1 << 19;
/** The longest (ms) that the event loop is kept waiting between two blocks. */
const SLICE = 10;

async function* decodeOnAnyThread({ input, warn }: FileJob): AsyncGenerator<Block> {
  const isLarge = statSync(locate(input.path)).size >= THREAD_WORTHY_BYTES;
  let thread: DecodingThread | undefined;
  try {
    if (isLarge && DecodingThread.hasFreeCore) thread = new DecodingThread(input);
    if (thread) return yield* thread.blocks(warn);
  } catch (error) {
    if (!(error instanceof ThreadRefused)) throw error;
  } finally {
    thread?.stop();
  }
  yield* streamAudio(input, warn);
}

/** A file's audio, decoded on another thread if a core is free, with progress, cancelling and errors that name the file. */
export async function* blocksOf(job: FileJob): AsyncGenerator<Block> {
  const { input, progress, signal } = job;
  let yieldedAt = performance.now();
  try {
    signal?.throwIfAborted();
    progress(0);
    for await (const block of decodeOnAnyThread(job)) {
      yield block;
      // The last tenth of the progress is left for what the caller does once it has every block.
      progress(0.9 * block.progress);
      if (performance.now() - yieldedAt > SLICE) {
        await setImmediate();
        yieldedAt = performance.now();
      }
      signal?.throwIfAborted();
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw new FileError(input.path, causeOf(error), error);
  }
}
