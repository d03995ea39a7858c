/** In ms: long enough for a slow phone to fetch and compile a script. */
export const HANDSHAKE_PATIENCE = 10_000;

/**
 * Starts the worker at `url` and resolves once it has posted its first message, which is dropped.
 * A content policy may refuse a worker long after `new Worker` has returned, so only an answer proves that it runs.
 */
export async function handshake(url: string): Promise<Worker> {
  const worker = new Worker(url);
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await new Promise((resolve, reject) => {
      worker.onmessage = resolve;
      worker.onerror = reject;
      timer = setTimeout(reject, HANDSHAKE_PATIENCE);
    });
    return worker;
  } catch (cause) {
    worker.terminate();
    throw cause;
  } finally {
    clearTimeout(timer);
    worker.onmessage = worker.onerror = null;
  }
}
