/** The text of a file, in whichever encoding it was saved. */
export function textOfBytes(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // UTF-16 shows by its byte-order mark, or by the zero half of an ASCII letter.
  const little = (first === 0xff && second === 0xfe) || (first && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second);
  if (little || big) return new TextDecoder(little ? 'utf-16le' : 'utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: first !== 0xef }).decode(bytes);
  } catch {
    // A file does not say which code page it is in, so this guesses as StepMania does. Only names can come out wrong.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
