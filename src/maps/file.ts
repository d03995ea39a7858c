import { invalid, quote } from '../check/invalid.js';
import { textOfBytes } from '../check/text.js';

/** The bytes of a file. */
export type MapBytes = ArrayBuffer | ArrayBufferView;

/** A text file: its bytes, in whatever encoding it was saved, or its text. */
export type MapText = MapBytes | string;

/** The largest file that is read. The longest marathon charts take a few megabytes. */
const MAX_BYTES = 16 * 2 ** 20;
const MAX_LINES = 1_000_000;
/** An archive also holds the song, and often a video. */
const MAX_ARCHIVE_BYTES = 512 * 2 ** 20;
/** The most tempo changes, stops, signatures or labels in one file: a beat each for over ten hours. */
const MAX_ENTRIES = 100_000;

/** A file that cannot be turned into a grid or a chart. The message says where, why and what to change. */
export class TempoMapError extends SyntaxError {
  override readonly name = 'TempoMapError';
  /** The line at fault, from 1, if the fault has one. */
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(line ? `Line ${line}: ${message}` : message);
    this.line = line;
  }
}

export function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES)
    throw new TempoMapError('The file is over the limit of 16 MB; choose the tempo map, not the song');
}

export function checkArchiveSize(bytes: number): void {
  if (bytes > MAX_ARCHIVE_BYTES) throw new TempoMapError('The archive is over the limit of 512 MB; unzip it');
}

export function checkCount(count: number, line?: number): void {
  if (count > MAX_ENTRIES) throw new TempoMapError(`there are over ${MAX_ENTRIES} entries; split the file`, line);
}

/** The letters that the four bytes from `at` spell. */
export const ascii = (bytes: Uint8Array, at = 0): string => String.fromCharCode(...bytes.subarray(at, at + 4));

export function bytesOf(file: MapBytes): Uint8Array {
  const isView = ArrayBuffer.isView(file);
  // By tag, so that a buffer from another frame passes.
  if (!isView && Object.prototype.toString.call(file) !== '[object ArrayBuffer]') {
    throw invalid('file', "the file's contents (for a File or Blob, call importGrid)", file);
  }
  return isView ? new Uint8Array(file.buffer, file.byteOffset, file.byteLength) : new Uint8Array(file);
}

export function textOf(file: MapText): string {
  checkSize(typeof file === 'string' ? file.length : bytesOf(file).length);
  const text = typeof file === 'string' ? file : textOfBytes(bytesOf(file));
  // Some old editors end a file with Ctrl-Z, and files that were joined have marks in the middle.
  const clean = text.replaceAll('\uFEFF', '').replaceAll('\x1a', '');
  if (!clean.includes('\0')) return clean;
  throw new TempoMapError(
    typeof file === 'string'
      ? 'The text was decoded with the wrong encoding; pass the bytes of the file instead'
      : 'This is an unknown format: not a text file in UTF-8, UTF-16 or a code page, and not MIDI or an archive; check the file',
  );
}

export function linesOf(file: MapText): string[] {
  // A file that has had its line ends converted twice has two carriage returns in each.
  const lines = textOf(file).split(/\r\r\n|\r\n|\r|\n/, MAX_LINES + 1);
  if (lines.length <= MAX_LINES) return lines;
  throw new TempoMapError(`The file has over ${MAX_LINES} lines; keep only the chart that you need`);
}

/** A number as people write it, with a decimal point or comma, or NaN. */
export function readNumber(text: string): number {
  const plain = text.trim().slice(0, 400).normalize('NFKC').replace('−', '-').replace(',', '.');
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}

/** Reads a number within a range, or throws an error about `name`. */
export function parseNumber(name: string, text: string, line: number, min: number, max: number): number {
  const value = readNumber(text);
  if (value >= min && value <= max) return value;
  throw new TempoMapError(`${name} must be a number from ${min} to ${max}; got ${quote(text.trim())}`, line);
}

/** Runs one of the grid's own checks, and gives its error a line. */
export function onLine<T>(line: number | undefined, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new TempoMapError((error as Error).message, line);
  }
}
