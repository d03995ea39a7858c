import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';

/** A piece of decoded audio, valid until the next is asked for. The channels are in WAV's order. */
export interface Block {
  readonly channels: readonly Float32Array[];
  readonly sampleRate: number;
  /** How much of the file has been read, from 0 to 1. */
  readonly progress: number;
  /** The whole file's length in seconds, if its header gives one: a limit can then be applied before the work. */
  readonly duration?: number;
  /** Set by a decoder that cannot give a sample that is NaN or infinite, which spares a look at each. */
  readonly isFinite?: boolean;
}

/** Reports something that the user should know, but that does not stop the work. */
export type Warn = (message: string) => void;

/** Decodes a file whose audio format begins at byte `start`. */
export type Decoder = (file: ByteFile, start: number, warn: Warn) => AsyncIterable<Block>;

/** The audio so far was intact, but the rest is missing or unreadable. */
export class Broken extends Error {
  /** `lost` is the share of the audio that is missing. Where that is unknown, it counts as all. */
  constructor(
    message: string,
    readonly lost = 1,
    readonly cure = 'get a whole copy',
  ) {
    super(message);
  }
}

export function truncated(detail: string, lost?: number): Broken {
  return new Broken(`the file is truncated: ${detail}`, lost);
}

export function damaged(detail: string): Broken {
  return new Broken(`the file is damaged: ${detail}`);
}

/** The fault of a file that has fewer bytes than it declares. */
export function shorterThanDeclared(found: number, declared: number): Broken {
  return truncated('it is shorter than its header says', 1 - found / declared);
}

/** The fault of a file that has less audio than it declares. Both lengths are in seconds. */
export function endsEarly(found: number, declared: number): Broken {
  const show = declared - found < 2 ? (seconds: number) => `${seconds.toFixed(3)} s` : clockTime;
  return truncated(
    `its header promises ${show(declared)} of audio, but it ends at ${show(found)}`,
    1 - found / declared,
  );
}

/** The fault of a file whose rate changes `seconds` in. Browsers disagree on what follows, so no times are right. */
export function rateChange(from: number, to: number, seconds: number): Broken {
  const cure = 'convert it to one rate';
  return new Broken(`its sample rate changes from ${from} to ${to} Hz at ${clockTime(seconds)}`, 1, cure);
}

/** The warning for a part that cannot be read, `seconds` in. Chromium closes the gap, and so must a decoder. */
export function skipped(what: string, seconds: number): string {
  return `the file is damaged: skipped ${what} at ${clockTime(seconds)}`;
}

/** Thrown before any audio by a decoder that meets a codec which is not built in. The message says what the file is. */
export class NeedsFfmpeg extends Error {
  /** `fault` is one that the container shows, but that ffmpeg would pass over. */
  constructor(
    what: string,
    readonly fault?: Broken,
  ) {
    super(what);
  }
}

/** Makes one call to a codec of others, which may trap on bytes that it does not expect. */
export function callCodec<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw damaged(`its audio cannot be decoded (${(error as Error).message.replace(/\s+/g, ' ')})`);
  }
}

/** Pieces of audio, each a list of channels, end to end. A piece with fewer channels than the first repeats its own. */
export function joined(pieces: readonly (readonly Float32Array[])[]): Float32Array[] {
  const parts = pieces.filter((channels) => channels.length);
  const length = parts.reduce((sum, [first]) => sum + first.length, 0);
  return Array.from(parts[0] ?? [], (_, i) => {
    const whole = new Float32Array(length);
    let at = 0;
    for (const channels of parts) {
      whole.set(channels[i % channels.length], at);
      at += channels[0].length;
    }
    return whole;
  });
}

/** The samples from `from` up to `to`, either of which may lie outside the channels. */
export function cut(channels: readonly Float32Array[], from: number, to: number): Float32Array[] {
  return channels.map((channel) => channel.subarray(Math.max(0, from), Math.max(0, to)));
}
