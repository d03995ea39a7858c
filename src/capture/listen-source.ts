import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { isElement, isUrl } from '../loading/source.js';

/** A source, spelled out. */
export type SourceSpec =
  | { type: 'microphone'; deviceId?: string }
  | { type: 'audio'; element: HTMLMediaElement }
  | { type: 'stream'; url: string | URL };

/** Sound to listen to as it happens. A string is the URL of a stream, unless it is `'microphone'`. */
export type LiveSource = 'microphone' | (string & {}) | URL | MediaStream | HTMLMediaElement | AudioNode | SourceSpec;

/** A source that has been checked. */
export type KnownSource = SourceSpec | { type: 'tracks'; stream: MediaStream } | { type: 'node'; node: AudioNode };

/** By shape and not `instanceof`, so that values from another frame pass. */
export const isStream = (value: unknown): value is MediaStream =>
  typeof (value as MediaStream | null)?.getAudioTracks === 'function';

const isNode = (value: unknown): value is AudioNode => typeof (value as AudioNode | null)?.numberOfOutputs === 'number';

function checkSpec(spec: SourceSpec): SourceSpec | undefined {
  if (spec.type === 'microphone') {
    checkKeys('The microphone source', spec, ['type', 'deviceId']);
    const { deviceId = '' } = spec;
    if (typeof deviceId !== 'string') throw invalid('source.deviceId', 'a string from enumerateDevices()', deviceId);
  } else if (spec.type === 'audio') {
    if (!isElement(spec.element)) throw invalid('source.element', 'an audio or video element', spec.element);
  } else if (spec.type === 'stream') {
    if (!isUrl(spec.url) || !String(spec.url).trim()) throw invalid('source.url', 'a URL', spec.url);
  } else return undefined;
  return spec;
}

/** Tells what kind a source is, or throws. */
export function checkSource(source: unknown): KnownSource {
  if (source === 'microphone') return { type: source };
  if (isUrl(source) && String(source).trim()) return { type: 'stream', url: source };
  if (isStream(source)) return { type: 'tracks', stream: source };
  if (isNode(source)) return { type: 'node', node: source };
  const spec = isElement(source)
    ? { type: 'audio' as const, element: source }
    : source && checkSpec(source as SourceSpec);
  if (spec) return spec as SourceSpec;
  throw invalid('source', "'microphone', a MediaStream, a media element, a stream's URL or an AudioNode", source);
}
