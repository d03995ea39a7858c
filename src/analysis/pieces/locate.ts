import { CAUSES, LOAD_PATIENCE } from '../../loading/attempts.js';
import { MAX_BYTES } from '../../loading/browser-decoder.js';
import { withDeadline } from '../../loading/deadline.js';
import { piecesAt } from '../../loading/download.js';
import { isRemote } from '../../loading/element.js';
import type { RangedFile } from './file-window.js';

/** A download is handed to the browser in parts of this many bytes, which it may then keep on disk. */
const PART_BYTES = 8 * 2 ** 20;

const UNREADABLE =
  'it is cross-origin media that this page may play but not read. Have its server send Access-Control-Allow-Origin, ' +
  "serve it from the page's own origin, or give a tempo, a grid or a stored analysis";

const isForeign = (url: string): boolean => isRemote(url) && new URL(url).origin !== location.origin;

/** How to ask for a file that an element plays. */
function requestFor(url: string, withCredentials: boolean): RequestInit {
  // What an element has cached without CORS may lack the header that would let us read it.
  return { credentials: withCredentials ? 'include' : 'same-origin', cache: isForeign(url) ? 'no-store' : 'default' };
}

/** Another origin shows Content-Range only if it chooses to. */
function sizeOf({ headers }: Response): number {
  return Number(headers.get('Content-Range')?.split('/')[1] ?? headers.get('Content-Length')) || 0;
}

/** The size of a file whose server sends parts of it on request, or else 0. It throws the cause if the file cannot be read at all. */
function rangedSize(url: string, request: RequestInit, parent: AbortSignal): Promise<number> {
  return withDeadline(parent, LOAD_PATIENCE, async (signal) => {
    const ask = (init: RequestInit): Promise<Response | undefined> =>
      fetch(url, { ...request, ...init, signal }).catch(() => undefined);
    // Older browsers ask a server's leave to send Range, which it may refuse though it allows CORS.
    const response = (await ask({ headers: { Range: 'bytes=0-' } })) ?? (await ask({}));
    if (response && response.status >= 400) throw new Error(CAUSES.status(response.status));
    if (response) return response.status === 206 ? sizeOf(response) : 0;
    // A refusal looks like a lost connection, but the server then still answers a request that needs no CORS.
    if (await ask({ mode: 'no-cors' })) throw new Error(UNREADABLE);
    throw new Error(signal.aborted ? CAUSES.silence : CAUSES.network);
  });
}

/** How a file is found. */
export interface LocateOptions {
  readonly withCredentials: boolean;
  readonly signal: AbortSignal;
  /** Called only if the file has to be downloaded whole. */
  onProgress(fraction: number): void;
}

async function downloadInParts(url: string, { withCredentials, signal, onProgress }: LocateOptions): Promise<Blob> {
  const onBytes = (received: number, total: number): void => {
    if (total) onProgress(Math.min(1, received / total));
    else if (received > MAX_BYTES) throw new Error('the server gives no length, and has sent over 1 GB');
  };
  const parts: Blob[] = [];
  let held: BlobPart[] = [];
  let heldBytes = 0;
  for await (const bytes of piecesAt(url, { signal, xhr: { withCredentials }, onBytes })) {
    held.push(bytes);
    heldBytes += bytes.length;
    if (heldBytes < PART_BYTES) continue;
    parts.push(new Blob(held));
    [held, heldBytes] = [[], 0];
  }
  return new Blob([...parts, ...held]);
}

/** A file in a form that can be read in any order, since its index may be at its end: the URL itself, or else a copy. */
export async function locate(url: string, options: LocateOptions): Promise<RangedFile | Blob> {
  const request = requestFor(url, options.withCredentials);
  const size = /^(https?|blob):/.test(url) && (await rangedSize(url, request, options.signal));
  return size ? { url, size, request } : downloadInParts(url, options);
}
