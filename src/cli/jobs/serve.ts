import type { MessagePort } from 'node:worker_threads';
import { causeOf } from '../faults.js';
import { analyzeFile } from './analyze-file.js';
import { clickFile } from './click-file.js';
import type { Watcher } from './pool.js';
import { stretchFile } from './stretch-file.js';

/** What a worker thread can be asked to do. */
export const JOBS = { analyze: analyzeFile, click: clickFile, stretch: stretchFile };

/** What a worker thread says. A job ends with one `result` or one `failure`. */
export type Reply = { progress: number } | { warning: string } | { result: unknown } | { failure: string };

/** A damaged file can give a warning for every frame. */
const MOST_WARNINGS = 5;

/** Does the jobs that a `Pool` sends. */
export function serve(port: MessagePort): void {
  const reply = (message: Reply): void => port.postMessage(message);
  port.on('message', async ({ name, job }: { name: keyof typeof JOBS; job: never }) => {
    let [shown, warnings] = [0, 0];
    const watcher: Watcher = {
      progress(fraction) {
        if (fraction - shown < 0.005) return;
        shown = fraction;
        reply({ progress: fraction });
      },
      warn(warning) {
        if (++warnings <= MOST_WARNINGS) reply({ warning });
      },
    };
    try {
      const result = await JOBS[name](job, watcher);
      if (warnings > MOST_WARNINGS) reply({ warning: `and ${warnings - MOST_WARNINGS} more` });
      reply({ result });
    } catch (error) {
      reply({ failure: causeOf(error) });
    }
  });
}
