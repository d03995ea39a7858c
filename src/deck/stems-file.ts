// A Native Instruments stems file is an MP4 with five audio tracks: the finished mix, and then four stems. The box
// moov/udta/stem holds JSON with their names and colours.
import type { StemLabel } from './stem-mixer.js';

/** A stem, as an MP4 that has no other track. */
export interface StemFile extends StemLabel {
  readonly file: Blob;
}

/** An MP4 box. Its places are in bytes: of its header, of what it holds, and of its end. */
interface Box {
  readonly type: string;
  readonly start: number;
  readonly body: number;
  readonly end: number;
}

/** The bytes of a header: a size and a type, and for a box of over 4 GB a longer size. */
const HEADER = 8;
const LONG_HEADER = 16;
/** A type is four letters. These are its offsets in the header of any box, and in the body of a track's `hdlr` box. */
const BOX_TYPE = 4;
const HANDLER_TYPE = 8;
/** In the body of a `tkhd` box: the offset of the lowest byte of its flags, and the flag that enables the track. */
const LOW_FLAGS = 3;
const ENABLED = 1;

const textAt = (bytes: Uint8Array, from: number, to: number): string =>
  new TextDecoder().decode(bytes.subarray(from, to));

const typeAt = (bytes: Uint8Array, at: number): string => textAt(bytes, at, at + 4);

/** The box whose header is at the start of `bytes`, and which lies at `start` in something that ends at `limit`. */
function boxOf(bytes: Uint8Array, start: number, limit: number): Box | undefined {
  if (bytes.length < HEADER) return;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // A size of 1 says that the real one follows, and 0 that the box goes on to the end.
  const isLong = view.getUint32(0) === 1 && bytes.length >= LONG_HEADER;
  const size = isLong ? Number(view.getBigUint64(HEADER)) : view.getUint32(0) || limit - start;
  const body = start + (isLong ? LONG_HEADER : HEADER);
  return start + size < body
    ? undefined
    : { type: typeAt(bytes, BOX_TYPE), start, body, end: Math.min(start + size, limit) };
}

function childrenOf(bytes: Uint8Array, parent: Pick<Box, 'body' | 'end'>): Box[] {
  const boxes: Box[] = [];
  for (let at = parent.body; ; ) {
    const box = boxOf(bytes.subarray(at, parent.end), at, parent.end);
    if (!box) return boxes;
    boxes.push(box);
    at = box.end;
  }
}

/** The boxes at the end of a path such as `['udta', 'stem']`. */
function findAll(bytes: Uint8Array, parent: Pick<Box, 'body' | 'end'>, [type, ...rest]: string[]): Box[] {
  const children = childrenOf(bytes, parent).filter((box) => box.type === type);
  return rest.length ? children.flatMap((box) => findAll(bytes, box, rest)) : children;
}

/** The box that describes the tracks, if the file is an MP4. It may come before the sound or after it. */
async function findMovie(file: Blob): Promise<Box | undefined> {
  for (let at = 0; ; ) {
    const box = boxOf(new Uint8Array(await file.slice(at, at + LONG_HEADER).arrayBuffer()), at, file.size);
    if (!box || (at === 0 && box.type !== 'ftyp')) return;
    if (box.type === 'moov') return box;
    at = box.end;
  }
}

/** A label for each of `count` stems. Names that the file lacks or repeats are made up, since each must be its own. */
function labelsOf(json: string, count: number): StemLabel[] {
  let given: ({ name?: unknown; color?: unknown } | undefined)[] = [];
  try {
    // Some writers pad the text with zeros.
    given = JSON.parse(json.replaceAll('\0', '')).stems ?? [];
  } catch {
    // The tracks play just as well under made-up names.
  }
  const labels: StemLabel[] = [];
  for (let i = 0; i < count; i++) {
    const { name, color } = given[i] ?? {};
    let unique = (typeof name === 'string' && name.trim()) || `Stem ${i + 1}`;
    while (labels.some((label) => label.name === unique)) unique += ` ${i + 1}`;
    labels.push(typeof color === 'string' ? { name: unique, color } : { name: unique });
  }
  return labels;
}

/**
 * The finished mix and the stems of a stems file. Any other file is its own mix, and has no stems. A browser decodes only one
 * track of an MP4, and WebKitGTK not always the first, so each is given as the same file with the other tracks marked as free
 * space. Nothing moves, so the offsets into its sound stay right.
 */
export async function splitStems(file: Blob): Promise<{ mix: Blob; stems: StemFile[] }> {
  const plain = { mix: file, stems: [] };
  const movie = await findMovie(file);
  if (!movie) return plain;
  const bytes = new Uint8Array(await file.slice(movie.body, movie.end).arrayBuffer());
  const whole = { body: 0, end: bytes.length };
  const [notes] = findAll(bytes, whole, ['udta', 'stem']);
  if (!notes) return plain;
  const tracks = findAll(bytes, whole, ['trak']);
  const isSound = (track: Box): boolean =>
    findAll(bytes, track, ['mdia', 'hdlr']).some(({ body }) => typeAt(bytes, body + HANDLER_TYPE) === 'soun');
  const [mix, ...stems] = tracks.filter(isSound);
  if (!mix) return plain;

  const fileWithOnly = (kept: Box): Blob => {
    const copy = bytes.slice();
    for (const { start } of tracks.filter((track) => track !== kept))
      copy.set(new TextEncoder().encode('free'), start + BOX_TYPE);
    // Stems are marked as disabled, so that an ordinary player leaves them out.
    for (const { body } of findAll(bytes, kept, ['tkhd'])) copy[body + LOW_FLAGS] |= ENABLED;
    return new Blob([file.slice(0, movie.body), copy, file.slice(movie.end)], { type: 'audio/mp4' });
  };
  const labels = labelsOf(textAt(bytes, notes.body, notes.end), stems.length);
  return { mix: fileWithOnly(mix), stems: stems.map((track, i) => ({ ...labels[i], file: fileWithOnly(track) })) };
}
