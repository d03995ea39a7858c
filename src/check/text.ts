/** The text of a file, in whichever encoding it was saved. */
export function textOfBytes(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // UTF-16 shows by its byte-order mark, or by the zero half of an ASCII letter. Everything that we read from a file is
  // ASCII, so a legacy code page that is read as UTF-8 spoils only titles and names.
  const little = (first === 0xff && second === 0xfe) || (first && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second);
  return new TextDecoder(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8').decode(bytes);
}
