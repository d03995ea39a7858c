import { invalid, quote } from '../check/invalid.js';

/** One piece of audio. */
export type Audio = string | URL | Blob | ArrayBuffer | ArrayBufferView | AudioBuffer;

/** What a sync can play. A list holds fallbacks, tried in order. */
export type Source = Audio | readonly Audio[] | HTMLMediaElement;

/** By tag and not `instanceof`, so that values from another frame pass. */
function is(value: unknown, ...types: string[]): boolean {
  return types.includes(Object.prototype.toString.call(value).slice(8, -1));
}

export const isElement = (value: unknown): value is HTMLMediaElement =>
  is(value, 'HTMLAudioElement', 'HTMLVideoElement');
export const isUrl = (value: unknown): value is string | URL => is(value, 'String', 'URL');
export const isDecoded = (value: unknown): value is AudioBuffer => is(value, 'AudioBuffer');

/** The fallbacks of a source that is not an element, or an error that says what is wrong with it. */
export function checkFallbacks(source: unknown): Audio[] {
  const list: unknown[] = Array.isArray(source) ? source : [source];
  if (!list.length) throw invalid('src', 'a list with at least one source, or null for a metronome', source);
  for (const [i, audio] of list.entries()) {
    if (
      isUrl(audio)
        ? String(audio).trim()
        : is(audio, 'Blob', 'File', 'ArrayBuffer', 'AudioBuffer') || ArrayBuffer.isView(audio)
    )
      continue;
    const [name, more] = list === source ? [`src[${i}]`, ''] : ['src', ', a list of those, or a media element'];
    throw invalid(name, `a URL, File, Blob, ArrayBuffer or AudioBuffer${more}`, audio);
  }
  return [...list] as Audio[];
}

/** Encoded audio as a Blob, which leaves the caller's own buffer untouched. */
export function blobOf(bytes: Blob | ArrayBuffer | ArrayBufferView): Blob {
  return new Blob([bytes as BlobPart], { type: (bytes as Blob).type });
}

/** Why a source may fail, worded to follow its name. */
export const CAUSES = {
  status: (status: number): string => `the server answered ${status}; check the URL`,
  network: 'the request failed; check the connection, and that a server on another origin allows CORS',
  format: 'it is not audio that this browser can decode; check the file, or add an MP3 fallback',
  silence: 'the server sent nothing for 30 s',
};

/** How long (ms) a load may go without any sign of life. */
export const LOAD_PATIENCE = 30_000;

/** The result of the first fallback that loads. If none does, the error gives the cause for each. */
export async function firstThatLoads<T>(
  fallbacks: readonly Audio[],
  signal: AbortSignal,
  load: (audio: Audio, isLast: boolean) => Promise<T>,
): Promise<T> {
  const errors: Error[] = [];
  for (const [i, audio] of fallbacks.entries()) {
    signal.throwIfAborted();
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
