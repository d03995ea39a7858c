import { MOST_CHANNELS, MOST_HOURS, SAMPLE_RATES } from '../limits.js';
import { decodeAiff } from './aiff.js';
import { ByteFile } from './byte-file.js';
import { type Block, Broken, type Decoder, NeedsFfmpeg, truncated, type Warn } from './decoder.js';
import { decodeFlac } from './flac.js';
import { decodeMp3 } from './mp3.js';
import { decodeOgg } from './ogg.js';
import { type BuiltIn, identify } from './sniff.js';
import { decodeThroughFfmpeg } from './through-ffmpeg.js';
import { decodeWav } from './wav.js';

/** An audio file to read. */
export interface AudioInput {
  path: string;
  /** Whether to use what can be read of a truncated or damaged file, with a warning, rather than fail. */
  partial?: boolean;
}

const DECODERS: Record<BuiltIn, Decoder> = {
  wav: decodeWav,
  aiff: decodeAiff,
  flac: decodeFlac,
  ogg: decodeOgg,
  mp3: decodeMp3,
};

async function* decode(file: ByteFile, warn: Warn): AsyncGenerator<Block> {
  const identity = identify(file);
  switch (identity.kind) {
    case 'not-audio':
      throw new Error(`this is not audio: it is ${identity.what}`);
    case 'cut-short':
      throw truncated('it ends before its audio starts');
    case 'unknown':
      return yield* decodeThroughFfmpeg(file.path, {}, warn);
    case 'other-audio': {
      const { what, start, checkEnd } = identity;
      return yield* decodeThroughFfmpeg(file.path, { what, fault: checkEnd?.(file, start) }, warn);
    }
  }
  try {
    yield* DECODERS[identity.kind](file, identity.start, warn);
  } catch (error) {
    if (!(error instanceof NeedsFfmpeg)) throw error;
    yield* decodeThroughFfmpeg(file.path, { what: error.message, fault: error.fault }, warn);
  }
}

function checkBlock({ channels, sampleRate }: Block, first: Block): void {
  const [lowest, highest] = SAMPLE_RATES;
  if (!(sampleRate >= lowest && sampleRate <= highest)) {
    throw new Error(`its sample rate is ${sampleRate} Hz; the limits are ${lowest} and ${highest}`);
  }
  if (channels.length > MOST_CHANNELS) {
    throw new Error(`it has ${channels.length} channels; the limit is ${MOST_CHANNELS}`);
  }
  if (sampleRate !== first.sampleRate || channels.length !== first.channels.length) {
    throw new Broken('its sample rate or its number of channels changes part-way');
  }
}

/**
 * Streams a file's audio, starting on the sample that Chromium's `decodeAudioData` starts on. There is at least one
 * block, none is empty, and all have one rate and number of channels. Messages leave it to the caller to name the file.
 */
export async function* readAudio({ path, partial }: AudioInput, warn: Warn): AsyncGenerator<Block> {
  const file = new ByteFile(path);
  let first: Block | undefined;
  let length = 0;
  try {
    for await (const block of decode(file, warn)) {
      if (!block.channels[0]?.length) continue;
      first ??= block;
      checkBlock(block, first);
      length += block.channels[0].length;
      if (Math.max(length / block.sampleRate, block.duration ?? 0) > MOST_HOURS * 3600) {
        throw new Error(`the file is longer than the limit of ${MOST_HOURS} hours; split it`);
      }
      yield block;
    }
    if (!first) throw new Error('the file holds no audio, only a header');
  } catch (error) {
    if (!(error instanceof Broken)) throw error;
    if (!first) throw new Error(`${error.message}; get a whole copy`);
    if (!partial) throw new Error(`${error.message}; get a whole copy, or pass --partial to use what can be read`);
    warn(`${error.message}; used what could be read`);
  } finally {
    file.close();
  }
}
