import { fileURLToPath } from 'node:url';
import { invalid } from '../check/invalid.js';
import { checkOptional } from '../check/values.js';
import type { Warn } from './audio-formats/decoder.js';
import type { AudioInput } from './audio-formats/stream-audio.js';

/** Options of `readAudio`, which `analyzeFile` has too. */
export interface ReadOptions {
  /** Use what can be read of a file that has lost over a tenth of its audio, with a warning, and do not reject. */
  partial?: boolean;
  /** Told of each part of the file that was skipped. By default that goes to `console.warn`, with the file's name. */
  onWarning?: (message: string) => void;
  /** Called with a fraction that rises from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Cancels the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export const READ_OPTIONS = ['partial', 'onWarning', 'onProgress', 'signal'];

/** One file's work, checked and with its defaults. */
export interface FileJob {
  readonly input: AudioInput;
  readonly warn: Warn;
  readonly progress: (fraction: number) => void;
  readonly signal: AbortSignal | undefined;
}

export function checkPath(name: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path) return path.startsWith('file://') ? fileURLToPath(path) : path;
  throw invalid(name, 'a path or a file: URL', path);
}

export function checkFileJob(file: string | URL, { partial, onWarning, onProgress, signal }: ReadOptions): FileJob {
  const path = checkPath('path', file);
  checkOptional('partial', partial, 'boolean');
  checkOptional('onWarning', onWarning, 'function');
  checkOptional('onProgress', onProgress, 'function');
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw invalid('signal', 'an AbortSignal', signal);
  }
  let reported = -1;
  return {
    input: { path, partial },
    warn: onWarning ?? ((message) => console.warn(`beatlock: ${path}: ${message}`)),
    progress(fraction) {
      if (fraction > reported) onProgress?.(fraction);
      reported = Math.max(reported, fraction);
    },
    signal,
  };
}
