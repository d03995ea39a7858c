import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, Worker } from 'node:worker_threads';
import script from '../../workers/decoding.ts?thread';
import type { Block, Warn } from './audio-formats/decoder.js';
import type { AudioInput } from './audio-formats/stream-audio.js';
import { SampleRing } from './sample-ring.js';
import type { DecodingMessage, DecodingRequest } from './serve-decoding.js';

/** The thread could not start: threads are forbidden, or a bundler has left its script behind. Nothing was read. */
export class ThreadRefused extends Error {}

interface Started {
  worker: Worker;
  news: AsyncIterable<DecodingMessage[]>;
}

/** Starts a thread, which waits for its order without keeping the process alive. Gives nothing if that is refused. */
function start(): Started | undefined {
  if (!script) return;
  try {
    // The process's own flags are for its own script: a loader would only slow this one down.
    const worker = new Worker(new URL(script), { execArgv: [] });
    const news = on(worker, 'message');
    // An error that comes after the reader has gone must not crash the process.
    worker.on('error', () => {}).unref();
    return { worker, news };
  } catch {
    return;
  }
}

/** Decodes one file on a thread of its own, a few seconds ahead of whoever reads the blocks. */
export class DecodingThread {
  static #running = 0;
  static #spare: Started | undefined;
  readonly #ring = new SampleRing();
  readonly #news: Started['news'];

  /** On a worker thread the caller is already sharing out the cores. */
  static get hasFreeCore(): boolean {
    return isMainThread && DecodingThread.#running < availableParallelism() - 1;
  }

  /** Starts the next thread before its file is known. */
  static startSpare(): void {
    if (DecodingThread.hasFreeCore) DecodingThread.#spare ??= start();
  }

  /** Starts the work. `stop` must follow. */
  constructor(input: AudioInput) {
    const started = DecodingThread.#spare ?? start();
    if (!started) throw new ThreadRefused();
    DecodingThread.#spare = undefined;
    DecodingThread.#running++;
    this.#news = started.news;
    started.worker.ref();
    started.worker.postMessage({ input, memory: this.#ring.memory } satisfies DecodingRequest);
  }

  async *blocks(warn: Warn): AsyncGenerator<Block> {
    let [turn, hasAnswered] = [0, false];
    try {
      for await (const [news] of this.#news) {
        hasAnswered = true;
        if ('done' in news) return;
        if ('failure' in news) throw Object.assign(new Error(news.failure), { code: news.code });
        if ('warning' in news) warn(news.warning);
        else {
          const { channelCount, length, ...about } = news;
          yield { channels: this.#ring.slot(turn++, channelCount, length), ...about };
          this.#ring.free();
        }
      }
    } catch (error) {
      throw hasAnswered ? error : new ThreadRefused();
    }
  }

  /** The thread ends by itself, so that it closes the file and stops any ffmpeg. */
  stop(): void {
    DecodingThread.#running--;
    this.#ring.close();
  }
}
