// The only user of Mediabunny. It is fetched on first use, and imports none of our code: see tools/library-build.ts.
import {
  ADTS,
  type AudioSample,
  AudioSampleSink,
  CustomSource,
  FLAC,
  Input,
  type InputAudioTrack,
  MATROSKA,
  MP3,
  MP4,
  OGG,
  QTFF,
  WAVE,
  WEBM,
} from 'mediabunny';
import type { FileWindow } from './file-window.js';

/** The containers that some browser's elements play. */
const FORMATS = [MP4, QTFF, WEBM, MATROSKA, WAVE, OGG, FLAC, MP3, ADTS];
/** The window does the buffering, so Mediabunny need keep only what it has just read. */
const CACHE_BYTES = 2 ** 16;

/** The sound of a file. */
export interface SoundTrack {
  /** In seconds, if the file says. */
  readonly duration: number | null;
  /** The time in the file (s) that an element of this browser calls 0. */
  readonly origin: number;
  /** The time in the file (s) at which the sound starts. */
  readonly start: number;
  /** Short runs of samples, in order, each of which must be closed. Nothing if WebCodecs cannot decode them. */
  readonly samples: AsyncIterable<AudioSample> | AudioSample[] | undefined;
}

/**
 * Firefox counts from whichever track starts first, even from pictures that an edit list hides, and it ignores the edit
 * that makes an MP4's sound start late. Others keep the file's times. `npm run bench:video` measures this.
 */
async function originOf(input: Input, soundStart: number): Promise<number> {
  if (!navigator.userAgent.includes('Firefox/')) return 0;
  const isMp4 = [MP4, QTFF].includes((await input.getFormat()) as typeof MP4);
  const pictureStart = (await (await input.getPrimaryVideoTrack())?.getFirstTimestamp()) ?? Infinity;
  return isMp4 && soundStart > 0 ? soundStart : Math.min(soundStart, pictureStart);
}

/** In WebKit on Linux, WebCodecs says that it decodes AAC and Opus, and then crashes the page. PCM needs no decoder. */
async function canDecode(track: InputAudioTrack): Promise<boolean> {
  const crashes = navigator.vendor?.startsWith('Apple') && /Linux/.test(navigator.userAgent);
  return crashes ? !!(await track.getCodec())?.startsWith('pcm-') : track.canDecode();
}

/** Opens a file until `signal` aborts. It throws if the container is unknown. */
export async function openSoundTrack(file: FileWindow, signal: AbortSignal): Promise<SoundTrack> {
  signal.throwIfAborted();
  const source = new CustomSource({
    getSize: () => file.size,
    read: (start, end) => file.read(start, end),
    maxCacheSize: CACHE_BYTES,
    // The window has reported it.
    handleUnhandledError: () => {},
  });
  const input = new Input({ source, formats: FORMATS });
  signal.addEventListener('abort', () => input.dispose());
  const [audio, video] = await Promise.all([input.getPrimaryAudioTrack(), input.getPrimaryVideoTrack()]);
  if (!audio && video) return { duration: null, origin: 0, start: 0, samples: [] };
  if (!audio) throw new Error('The file has no track');
  // Before 0 there is only what the encoder or an edit list hides.
  const start = Math.max(0, await audio.getFirstTimestamp());
  return {
    duration: await audio.getDurationFromMetadata(),
    origin: await originOf(input, start),
    start,
    samples: (await canDecode(audio)) ? new AudioSampleSink(audio).samples() : undefined,
  };
}
