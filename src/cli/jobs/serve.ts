import type { MessagePort } from 'node:worker_threads';
import { causeOf } from '../../node/faults.js';
import { clickFile } from './click-file.js';
import { reportOn } from './report.js';
import { stretchFile } from './stretch-file.js';
import type { Watcher } from './watcher.js';

/** What a worker thread can be asked to do. */
export const JOBS = { analyze: reportOn, click: clickFile, stretch: stretchFile };

/** What a worker thread says. A job ends with one `result` or one `failure`. */
export type Reply = { progress: number } | { warning: string } | { result: unknown } | { failure: string };

/** Does the jobs that a `Pool` sends. */
export function serve(port: MessagePort): void {
  const reply = (message: Reply): void => port.postMessage(message);
  port.on('message', async ({ name, job }: { name: keyof typeof JOBS; job: never }) => {
    let shown = 0;
    const watcher: Watcher = {
      progress(fraction) {
        if (fraction - shown < 0.005) return;
        shown = fraction;
        reply({ progress: fraction });
      },
      warn: (warning) => reply({ warning }),
    };
    try {
      reply({ result: await JOBS[name](job, watcher) });
    } catch (error) {
      reply({ failure: causeOf(error) });
    }
  });
}
