import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import script from '../../workers/decoding.ts?thread';
import type { Block, Warn } from './decode/decoder.js';
import type { AudioInput } from './decode/stream-audio.js';
import { SampleRing } from './sample-ring.js';
import type { DecodingNews, DecodingOrder } from './serve-decoding.js';

/** The thread could not start: threads are forbidden, or a bundler has left its script behind. Nothing was read. */
export class ThreadRefused extends Error {}

/** Decodes one file on a thread of its own, a few seconds ahead of whoever reads the blocks. */
export class DecodingThread {
  static running = 0;
  readonly #ring = new SampleRing();
  readonly #news: AsyncIterable<DecodingNews[]>;

  /** Starts the work. `stop` must follow. */
  constructor(input: AudioInput) {
    if (!script) throw new ThreadRefused();
    const workerData: DecodingOrder = { input, memory: this.#ring.memory };
    try {
      // The process's own flags are for its own script: a loader would only slow this one down.
      const worker = new Worker(new URL(script), { workerData, execArgv: [] });
      this.#news = on(worker, 'message');
      // One that comes after the reader has gone is of no concern.
      worker.on('error', () => {});
    } catch {
      throw new ThreadRefused();
    }
    DecodingThread.running++;
  }

  async *blocks(warn: Warn): AsyncGenerator<Block> {
    let [turn, hasSpoken] = [0, false];
    try {
      for await (const [news] of this.#news) {
        hasSpoken = true;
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
      throw hasSpoken ? error : new ThreadRefused();
    }
  }

  /** The thread ends by itself, so that it closes the file and stops any ffmpeg. */
  stop(): void {
    DecodingThread.running--;
    this.#ring.close();
  }
}
