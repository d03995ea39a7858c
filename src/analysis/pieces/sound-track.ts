// The only user of Mediabunny. It is fetched on first use, and imports nothing of ours: see tools/library-build.ts.
import {
  ADTS,
  type AudioSample,
  AudioSampleSink,
  BlobSource,
  FLAC,
  Input,
  MATROSKA,
  MP3,
  MP4,
  OGG,
  QTFF,
  UrlSource,
  WAVE,
  WEBM,
} from 'mediabunny';

/** The containers that some browser's elements play. */
const FORMATS = [MP4, QTFF, WEBM, MATROSKA, WAVE, OGG, FLAC, MP3, ADTS];
/** The bytes of the file that are held at once. */
const CACHE_BYTES = 8 * 2 ** 20;
/** The seconds to wait before each new attempt at a request that has failed. */
const RETRIES = [0.25, 1, 3];

/** How a file is read. */
export interface ReadOptions {
  readonly request: RequestInit;
  /** Ends the reading. */
  readonly signal: AbortSignal;
  /** Called whenever bytes arrive. */
  onBytes(): void;
  /** Called when the server can no longer be reached. */
  onLost(): void;
}

/** The sound of a file. */
export interface SoundTrack {
  /** In seconds, if the file says. */
  readonly duration: number | null;
  /** Short runs of samples, in order, each of which must be closed. Their times allow for encoder delay and edit lists. */
  readonly samples: AsyncIterable<AudioSample> | AudioSample[];
}

function sourceOf(file: string | Blob, { request, onLost }: ReadOptions): BlobSource | UrlSource {
  // What fails while reading ahead fails again when it is needed.
  const options = { maxCacheSize: CACHE_BYTES, handleUnhandledError: () => {} };
  if (typeof file !== 'string') return new BlobSource(file, options);
  const getRetryDelay = (attempts: number): number | null => {
    if (attempts > RETRIES.length) onLost();
    return RETRIES[attempts - 1] ?? null;
  };
  return new UrlSource(file, { ...options, requestInit: request, getRetryDelay });
}

/** Opens a file, or a URL that answers range requests. It throws if this browser cannot decode it piece by piece. */
export async function openSoundTrack(file: string | Blob, options: ReadOptions): Promise<SoundTrack> {
  options.signal.throwIfAborted();
  const source = sourceOf(file, options);
  const input = new Input({ source, formats: FORMATS });
  source.on('read', options.onBytes);
  options.signal.addEventListener('abort', () => input.dispose());
  const track = await input.getPrimaryAudioTrack();
  if (!track && (await input.getPrimaryVideoTrack())) return { duration: null, samples: [] };
  if (!track || !(await track.canDecode())) throw new Error('WebCodecs has no decoder for this sound');
  return { duration: await track.getDurationFromMetadata(), samples: new AudioSampleSink(track).samples() };
}
