import source from '../../../workers/analysis.ts?source';
import { startWorker } from '../../workers/start-worker.js';

/**
 * How long a worker waits for another analysis: time to decode the next file of a folder. A new one has to compile
 * its code again, which costs more than analysing a 30 s clip does.
 */
export const SPARE_MS = 2000;

let spare: { worker: Worker; timer: ReturnType<typeof setTimeout> } | undefined;

function takeSpare(): Worker | undefined {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.timer);
  return taken?.worker;
}

/** A worker for the caller alone, or undefined if the page's policy refuses one. */
export async function hireWorker(): Promise<Worker | undefined> {
  return takeSpare() ?? startWorker('analysis', source).catch(() => undefined);
}

/** Takes back a worker that has finished its analysis, and ends it unless another soon follows. */
export function releaseWorker(worker: Worker): void {
  const dismiss = (): void => takeSpare()?.terminate();
  dismiss();
  spare = { worker, timer: setTimeout(dismiss, SPARE_MS) };
}
