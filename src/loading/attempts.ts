import { quote } from '../check/invalid.js';
import { type Audio, isUrl } from './source.js';

/** Encoded audio as a Blob, which leaves the caller's own buffer untouched. */
export function blobOf(bytes: Blob | ArrayBuffer | ArrayBufferView): Blob {
  return new Blob([bytes as BlobPart], { type: (bytes as Blob).type });
}

/** Why a source may fail, worded to follow its name. */
export const CAUSES = {
  status: (status: number): string => `the server answered ${status}; check the URL`,
  network: 'the request failed; check the connection, and that a server on another origin allows CORS',
  format: 'it is not audio that this browser can decode; check the file, or add an MP3 fallback',
  cutOff: 'the connection was lost; try again when it is back',
  silence: 'the server sent nothing for 30 s',
};

/** How long (ms) a load may go without any sign of life. */
export const LOAD_PATIENCE = 30_000;

/** The result of the first fallback that loads. If none does, the error gives the cause for each. */
export async function firstThatLoads<Kind extends Audio, T>(
  fallbacks: readonly Kind[],
  signal: AbortSignal | undefined,
  load: (audio: Kind, isLast: boolean) => Promise<T>,
): Promise<T> {
  const errors: Error[] = [];
  for (const [i, audio] of fallbacks.entries()) {
    signal?.throwIfAborted();
    try {
      return await load(audio, i === fallbacks.length - 1);
    } catch (cause) {
      const name = isUrl(audio) ? String(audio) : (audio as File).name;
      errors.push(
        new Error(`Could not load ${name ? quote(name) : 'the audio'}: ${(cause as Error).message}`, { cause }),
      );
    }
  }
  throw errors.length > 1 ? new AggregateError(errors, errors.map(({ message }) => message).join('\n')) : errors[0];
}
