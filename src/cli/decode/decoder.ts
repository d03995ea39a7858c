import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';

/** A piece of decoded audio. The channels are in WAV's order. */
export interface Block {
  readonly channels: readonly Float32Array[];
  readonly sampleRate: number;
  /** How much of the file has been read, from 0 to 1. */
  readonly progress: number;
  /** The whole file's length in seconds, if its header gives one: a limit can then be applied before the work. */
  readonly duration?: number;
}

/** Reports something that the user should know, but that does not stop the work. */
export type Warn = (message: string) => void;

/** Decodes a file whose audio format begins at byte `start`. */
export type Decoder = (file: ByteFile, start: number, warn: Warn) => AsyncIterable<Block>;

/** The audio so far was sound, but the rest is missing or unreadable. */
export class Broken extends Error {}

export function truncated(detail: string): Broken {
  return new Broken(`the file is truncated: ${detail}`);
}

export function damaged(detail: string): Broken {
  return new Broken(`the file is damaged: ${detail}`);
}

export function shorterThanDeclared(): Broken {
  return truncated('it is shorter than its header says');
}

/** The fault of a file that has less audio than it declares. Both lengths are in seconds. */
export function endsEarly(found: number, declared: number): Broken {
  const show = declared - found < 2 ? (seconds: number) => `${seconds.toFixed(3)} s` : clockTime;
  return truncated(`its header promises ${show(declared)} of audio, but it ends at ${show(found)}`);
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

/**
 * Makes one call to a codec. The codecs log a fault and carry on, in the case of MP3 with no bound, so for the length
 * of the call the log throws.
 */
export async function callCodec<T>(call: () => T | Promise<T>): Promise<T> {
  const log = console.error;
  console.error = (message: unknown) => {
    throw new Error(String(message));
  };
  try {
    return await call();
  } catch (error) {
    throw damaged(`its audio cannot be decoded (${(error as Error).message.replace(/\s+/g, ' ')})`);
  } finally {
    console.error = log;
  }
}

/** The samples from `from` up to `to`, either of which may lie outside the channels. */
export function cut(channels: readonly Float32Array[], from: number, to: number): Float32Array[] {
  return channels.map((channel) => channel.subarray(Math.max(0, from), Math.max(0, to)));
}
