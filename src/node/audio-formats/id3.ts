import type { ByteFile } from './byte-file.js';

/** The position after any ID3v2 tags at `start`, which is past the end of the file if one is cut short. */
export function afterId3(file: ByteFile, start: number): number {
  let at = start;
  while (file.text(at, 3) === 'ID3') {
    const header = file.read(at, 10);
    // A version this high is text that happens to start with these letters.
    if (header[3] > 4) break;
    const size = header.subarray(6).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    const hasFooter = header[5] & 0x10;
    at += size + (hasFooter ? 20 : 10);
  }
  return at;
}
