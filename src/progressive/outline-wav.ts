import type { ArrivingBytes, Parsing } from './arriving-bytes.js';
import type { Outline } from './outline.js';

/** The formats in which every frame stands alone: integers, floats, A-law, µ-law, and the extensible form of those. */
const UNCOMPRESSED = [1, 3, 6, 7, 0xfffe];
/** What a recorder writes for a size that it does not know yet. */
const UNKNOWN_SIZES = [0, 0x7fff_ffff, 0xffff_ffff];
const CHUNK_HEADER = 8;
const CUTS_A_SECOND = 10;

/** The start and the size of the contents of the first chunk with this name. */
function* findChunk(file: ArrivingBytes, name: string): Parsing<[start: number, size: number]> {
  for (let at = 12; ; ) {
    const size = (yield* file.view(at + 4, 4)).getUint32(0, true);
    if ((yield* file.text(at, 4)) === name) return [at + CHUNK_HEADER, size];
    at += CHUNK_HEADER + size + (size % 2);
  }
}

/** Outlines an uncompressed WAV, which can be cut after any frame if its header is made to say so. */
export function* outlineWav(file: ArrivingBytes, outline: Outline): Parsing {
  if ((yield* file.text(8, 4)) !== 'WAVE') return;
  const [formatStart] = yield* findChunk(file, 'fmt ');
  const format = yield* file.view(formatStart, 16);
  const [rate, frameBytes] = [format.getUint32(4, true), format.getUint16(12, true)];
  if (!UNCOMPRESSED.includes(format.getUint16(0, true)) || !rate || !frameBytes) return;
  const [start, size] = yield* findChunk(file, 'data');
  const msOf = (bytes: number): number => (bytes * 1000) / frameBytes / rate;
  const isKnown = !UNKNOWN_SIZES.includes(size);
  outline.soundStart = start;
  if (isKnown) outline.declared = msOf(size);
  outline.mend = (opening) => {
    opening.setUint32(4, opening.byteLength - CHUNK_HEADER, true);
    opening.setUint32(start - 4, opening.byteLength - start, true);
  };

  const step = Math.ceil(rate / CUTS_A_SECOND) * frameBytes;
  for (let bytes = step; !isKnown || bytes <= size; bytes += step) {
    yield* file.reach(start + bytes);
    outline.cuts.push({ bytes: start + bytes, ms: msOf(bytes) });
  }
}
