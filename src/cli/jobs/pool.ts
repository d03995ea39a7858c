import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import script from '../../../workers/cli.ts?thread';
import type { JOBS, Reply } from './serve.js';
import type { Watcher } from './watcher.js';

type Jobs = typeof JOBS;

/** Runs jobs on worker threads, so that the main one stays free to draw progress and to answer Ctrl-C. */
export class Pool {
  /** The most jobs to run at once. Threads start only when there is work for them. */
  size = availableParallelism();
  readonly #idle: Worker[] = [];
  readonly #busy = new Set<Worker>();
  readonly #waiting: ((worker: Worker) => void)[] = [];

  /** Jobs start in the order of the calls. One that fails, or kills its thread, does not disturb the others. */
  run<Name extends keyof Jobs>(name: Name, job: Parameters<Jobs[Name]>[0], watcher: Watcher) {
    return new Promise<Awaited<ReturnType<Jobs[Name]>>>((resolve, reject) => {
      this.#waiting.push((worker) => {
        const release = (reusable: boolean): void => {
          worker.off('message', onReply).off('error', onCrash);
          this.#busy.delete(worker);
          if (reusable) this.#idle.push(worker);
          this.#dispatch();
        };
        const onCrash = (error: Error): void => {
          release(false);
          reject(error);
        };
        const onReply = (reply: Reply): void => {
          if ('progress' in reply) watcher.progress(reply.progress);
          else if ('warning' in reply) watcher.warn(reply.warning);
          else {
            release(true);
            if ('failure' in reply) reject(new Error(reply.failure));
            else resolve(reply.result as Awaited<ReturnType<Jobs[Name]>>);
          }
        };
        worker.on('message', onReply).on('error', onCrash).postMessage({ name, job });
        watcher.progress(0);
      });
      this.#dispatch();
    });
  }

  /** Stops every thread. Jobs that have not finished never will. */
  async close(): Promise<void> {
    this.#waiting.length = 0;
    await Promise.all([...this.#idle.splice(0), ...this.#busy].map((worker) => worker.terminate()));
  }

  #dispatch(): void {
    while (this.#waiting.length && this.#busy.size < this.size) {
      const worker = this.#idle.pop() ?? new Worker(new URL(script as string));
      this.#busy.add(worker);
      this.#waiting.shift()?.(worker);
    }
  }
}
