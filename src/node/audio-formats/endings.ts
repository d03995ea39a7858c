import type { ByteFile } from './byte-file.js';
import { isPlaceholder } from './chunks.js';
import { type Broken, shorterThanDeclared } from './decoder.js';

/**
 * Holds a file whose format begins at `start` to the size that it states, which ffmpeg does not. It gives the fault, or
 * null if nothing is missing.
 */
export type EndCheck = (file: ByteFile, start: number) => Broken | null;

/** A size of 4 or 8 bytes. It is 0 where the writer did not know it, or where the file does not reach. */
function sizeAt(file: ByteFile, at: number, width: 4 | 8, order: 'LE' | 'BE'): number {
  const bytes = file.read(at, width);
  if (bytes.length < width) return 0;
  const size = width === 4 ? bytes[`readUInt32${order}`]() : Number(bytes[`readBigInt64${order}`]());
  return size > 0 && !isPlaceholder(size) ? size : 0;
}

const mustReach = (file: ByteFile, end: number): Broken | null =>
  end > file.size ? shorterThanDeclared(file.size, end) : null;

export const wave64End: EndCheck = (file, start) => mustReach(file, start + sizeAt(file, start + 16, 8, 'LE'));

export const auEnd: EndCheck = (file, start) =>
  mustReach(file, start + sizeAt(file, start + 4, 4, 'BE') + sizeAt(file, start + 8, 4, 'BE'));

/** The header object is followed by the data object, and each states its size after its GUID. */
export const windowsMediaEnd: EndCheck = (file, start) => {
  const data = start + sizeAt(file, start + 16, 8, 'LE');
  return mustReach(file, data + sizeAt(file, data + 16, 8, 'LE'));
};

/** A file of over a gigabyte is several RIFF forms in a row. */
export const aviEnd: EndCheck = (file, start) => {
  let at = start;
  while (file.text(at, 4) === 'RIFF') at += 8 + sizeAt(file, at + 4, 4, 'LE');
  return mustReach(file, at);
};

export const coreAudioEnd: EndCheck = (file, start) => {
  const next = (chunk: number): number => chunk + 12 + sizeAt(file, chunk + 4, 8, 'BE');
  let at = start + 8;
  while (/^[ -~]{4}$/.test(file.text(at, 4)) && file.text(at, 4) !== 'data') at = next(at);
  return mustReach(file, next(at));
};
