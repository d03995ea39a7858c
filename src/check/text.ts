/** Whether bytes that are not all UTF-8 are UTF-8 all the same, but for a stray one here and there. */
function isMostlyUtf8(text: string): boolean {
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
  return count(/\uFFFD/g) <= count(/[\x80-\uFFFC]/g);
}

/** The encoding of a file. Where it can only be a code page, this guesses as StepMania does: only names can be wrong. */
export function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' {
  const [first, second] = bytes;
  // UTF-16 shows by its byte-order mark, or by the zero half of an ASCII letter.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  const text = new TextDecoder().decode(bytes);
  return first === 0xef || !text.includes('\uFFFD') || isMostlyUtf8(text) ? 'utf-8' : 'windows-1252';
}

/** The text of a file, in whichever encoding it was saved. */
export function textOfBytes(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
