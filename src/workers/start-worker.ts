import { withScriptUrl } from './assets.js';
import { handshake } from './handshake.js';

/** Starts workers/`name`.ts, given its bundled `source`. The worker must post one message as soon as it runs. */
export async function startWorker(name: string, source: string): Promise<Worker> {
  try {
    return await withScriptUrl(name, source, handshake);
  } catch (cause) {
    throw new Error(
      `beatlock's ${name} worker did not start. Allow worker-src blob:, or host beatlock/dist/assets and call configure({ assets })`,
      { cause },
    );
  }
}
