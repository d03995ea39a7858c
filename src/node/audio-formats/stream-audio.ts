import { MOST_CHANNELS, MOST_HOURS, SAMPLE_RATES } from '../limits.js';
import { ByteFile } from './byte-file.js';
import { type Block, Broken, type Decoder, NeedsFfmpeg, rateChange, truncated, type Warn } from './decoder.js';
import { type BuiltIn, identify } from './sniff.js';
import type { Known } from './through-ffmpeg.js';

/** An audio file to read. */
export interface AudioInput {
  path: string;
  /** Whether to use what can be read of a file that has lost much of its audio, with a warning, rather than fail. */
  partial?: boolean;
}

/** A file that has lost no more than this share of its audio is read with a warning. */
const SMALL_LOSS = 0.1;
/** A damaged file can give a warning for every frame. */
const MOST_WARNINGS = 5;

const PARTIAL_CURE = 'or use what can be read with --partial (in code, the option partial)';

/** Each is loaded when a file needs it. */
const DECODERS: Record<BuiltIn, () => Promise<Decoder>> = {
  wav: async () => (await import('./wav.js')).decodeWav,
  aiff: async () => (await import('./aiff.js')).decodeAiff,
  flac: async () => (await import('./flac.js')).decodeFlac,
  ogg: async () => (await import('./ogg.js')).decodeOgg,
  mp3: async () => (await import('./mp3.js')).decodeMp3,
};

/** Hands a file to the decoder of its format, or to ffmpeg if none is built in. */
async function* decodeByFormat(file: ByteFile, warn: Warn): AsyncGenerator<Block> {
  const identity = identify(file);
  let known: Known = {};
  if (identity.kind === 'not-audio') throw new Error(`this is not audio: it is ${identity.what}`);
  if (identity.kind === 'cut-short') throw truncated('it ends before its audio starts');
  if (identity.kind === 'other-audio')
    known = { what: identity.what, fault: identity.checkEnd?.(file, identity.start) };
  else if ('start' in identity) {
    try {
      return yield* (await DECODERS[identity.kind]())(file, identity.start, warn);
    } catch (error) {
      if (!(error instanceof NeedsFfmpeg)) throw error;
      known = { what: error.message, fault: error.fault };
    }
  }
  yield* (await import('./through-ffmpeg.js')).decodeThroughFfmpeg(file.path, known, warn);
}

function checkLimits({ channels, sampleRate, duration = 0 }: Block, seconds: number): void {
  const [lowest, highest] = SAMPLE_RATES;
  if (!(sampleRate >= lowest && sampleRate <= highest)) {
    throw new Error(`its sample rate is ${sampleRate} Hz; the limits are ${lowest} and ${highest}`);
  }
  if (channels.length > MOST_CHANNELS) {
    throw new Error(`it has ${channels.length} channels; the limit is ${MOST_CHANNELS}`);
  }
  if (Math.max(seconds, duration) > MOST_HOURS * 3600) {
    throw new Error(`the file is longer than the limit of ${MOST_HOURS} hours; split it`);
  }
}

/**
 * Audio in another number of channels. Extra channels are mixed into the others, and missing ones repeat the others.
 */
function remixed(channels: readonly Float32Array[], count: number): Float32Array[] {
  return Array.from({ length: count }, (_, i) => {
    const sources = channels.filter((_, from) => from % count === i % channels.length);
    return sources[0].map((_, at) => sources.reduce((sum, source) => sum + source[at], 0) / sources.length);
  });
}

/** Makes silent any sample that is NaN or infinite, which would spread through every filter. Tells if there was one. */
function silenceNonNumbers(samples: Float32Array): boolean {
  let found = false;
  for (let i = 0; i < samples.length; i++) {
    if (Number.isFinite(samples[i])) continue;
    samples[i] = 0;
    found = true;
  }
  return found;
}

/**
 * Streams a file's audio, starting on the sample that Chromium's `decodeAudioData` starts on. There is at least one
 * block, none is empty, all have one rate and number of channels, and every sample is finite. Messages leave it to
 * the caller to name the file.
 */
export async function* streamAudio({ path, partial }: AudioInput, warn: Warn): AsyncGenerator<Block> {
  const file = new ByteFile(path);
  const warnings = new Set<string>();
  const warnOnce: Warn = (message) => {
    if (!warnings.has(message) && warnings.add(message).size <= MOST_WARNINGS) warn(message);
  };
  let first: Block | undefined;
  let seconds = 0;
  try {
    for await (let block of decodeByFormat(file, warnOnce)) {
      if (!block.channels[0]?.length) continue;
      first ??= block;
      if (block.sampleRate !== first.sampleRate) throw rateChange(first.sampleRate, block.sampleRate, seconds);
      seconds += block.channels[0].length / block.sampleRate;
      checkLimits(block, seconds);
      if (!block.isFinite && block.channels.map(silenceNonNumbers).includes(true)) {
        warnOnce('the file is damaged: samples that are not numbers were made silent');
      }
      const count = first.channels.length;
      if (block.channels.length !== count) {
        warnOnce(`its number of channels changes from ${count} to ${block.channels.length}; all was mixed to ${count}`);
        block = { ...block, channels: remixed(block.channels, count) };
      }
      yield block;
    }
    if (!first) throw new Error('the file holds no audio, only a header');
  } catch (error) {
    if (!(error instanceof Broken)) throw error;
    if (!first) throw new Error(`${error.message}; ${error.cure}`);
    if (!partial && error.lost > SMALL_LOSS) throw new Error(`${error.message}; ${error.cure}, ${PARTIAL_CURE}`);
    warn(`${error.message}; used what could be read`);
  } finally {
    file.close();
  }
  if (warnings.size > MOST_WARNINGS) warn(`and ${warnings.size - MOST_WARNINGS} more`);
}
