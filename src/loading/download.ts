import { CAUSES, LOAD_PATIENCE } from './attempts.js';
import { childOf } from './signals.js';

/** How a file is asked for: Howler's `xhr` options. */
export interface RequestOptions {
  readonly method?: string;
  readonly headers?: Record<string, string>;
  readonly withCredentials?: boolean;
}

/** How a download is run. */
export interface DownloadOptions {
  readonly signal?: AbortSignal;
  readonly xhr?: RequestOptions;
  /** Told of each piece that arrives. `total` is 0 if the server does not say. If it throws, the download ends. */
  onBytes?(received: number, total: number, piece: Uint8Array): void;
}

async function request(
  url: string,
  { method, headers, withCredentials }: RequestOptions,
  signal: AbortSignal,
): Promise<Response> {
  const bytes = /^data:/i.test(url) && (await import('./embedded.js')).embedded(url);
  if (bytes) return new Response(bytes);
  const credentials = withCredentials ? 'include' : 'same-origin';
  try {
    return await fetch(url, { method: method || 'GET', headers: headers ?? {}, credentials, signal });
  } catch (cause) {
    const { protocol } = new URL(url, location.href);
    if (protocol === 'file:') return (await import('./local-file.js')).readLocalFile(url);
    const mixed = protocol === 'http:' && location.protocol === 'https:';
    throw new Error(mixed ? 'an https page cannot load http; use https' : CAUSES.network, { cause });
  }
}

/** The file at a URL, piece by piece as it arrives. It throws the cause of a failure, and gives up on a silent server. */
export async function* piecesAt(url: string, options: DownloadOptions): AsyncGenerator<Uint8Array<ArrayBuffer>, void> {
  const life = childOf(options.signal);
  /** Waits for the server's next step. */
  async function patiently<T>(step: Promise<T>): Promise<T> {
    const timer = setTimeout(() => life.abort(new Error(CAUSES.silence)), LOAD_PATIENCE);
    try {
      return await step;
    } finally {
      clearTimeout(timer);
      life.signal.throwIfAborted();
    }
  }
  const cutOff = (cause: unknown): never => {
    throw new Error(CAUSES.cutOff, { cause });
  };
  try {
    const response = await patiently(request(url, options.xhr ?? {}, life.signal));
    // The schemes that apps serve their own files by answer with the status 0.
    if (response.status >= 400) throw new Error(CAUSES.status(response.status));
    const total = Number(response.headers.get('Content-Length'));
    const reader = response.body?.getReader();
    for (let received = 0; reader; ) {
      const { value } = await patiently(reader.read().catch(cutOff));
      if (!value) return;
      received += value.length;
      options.onBytes?.(received, total, value);
      yield value;
    }
  } finally {
    life.abort();
  }
}

/** The whole file at a URL. */
export async function download(url: string, options: DownloadOptions): Promise<Blob> {
  const pieces: BlobPart[] = [];
  for await (const piece of piecesAt(url, options)) pieces.push(piece);
  return new Blob(pieces);
}
