import { alike, type MpegFrame, mpegFrame } from '../loading/mpeg-frame.js';
import type { ArrivingBytes, Parsing } from './arriving-bytes.js';
import type { Outline } from './outline.js';

/** One header turns up by chance every few thousand bytes; this many in a row do not. */
const RUN = 3;

/** The position after any ID3v2 tags at `at`. */
function* afterTags(file: ArrivingBytes, at: number): Parsing<number> {
  if ((yield* file.text(at, 3)) !== 'ID3') return at;
  const [flags, ...digits] = yield* file.read(at + 5, 5);
  const size = digits.reduce((sum, digit) => (sum << 7) | (digit & 127));
  const footer = flags & 0x10 ? 10 : 0;
  return yield* afterTags(file, at + 10 + size + footer);
}

/** The frame at `start`, if more of its kind follow. */
function* runAt(file: ArrivingBytes, start: number): Parsing<MpegFrame | undefined> {
  const first = mpegFrame(yield* file.read(start, 4));
  if (!first) return;
  for (let count = 1, at = start + first.size; count < RUN; count++) {
    const next = mpegFrame(yield* file.read(at, 4));
    if (!next || !alike(first, next)) return;
    at += next.size;
  }
  return first;
}

/** How far (bytes) frames are looked for in padding or damage. Beyond that the rest of the file is left to the whole decode. */
const SEARCH = 1 << 16;

function* nextRun(file: ArrivingBytes, from: number): Parsing<number | undefined> {
  const start = yield* afterTags(file, from);
  for (let at = start; at < start + SEARCH; at++) if (yield* runAt(file, at)) return at;
}

/** The number of frames, if the first one holds an encoder's notes that give it. */
function* declaredFrames(file: ArrivingBytes, start: number, { mpeg1, channelCount }: MpegFrame): Parsing<number> {
  if ((yield* file.text(start + 36, 4)) === 'VBRI') return (yield* file.view(start + 50, 4)).getUint32(0);
  const sideInfo = (mpeg1 ? [17, 32] : [9, 17])[channelCount - 1];
  const notes = start + 4 + sideInfo;
  if (!['Xing', 'Info'].includes(yield* file.text(notes, 4))) return 0;
  const fields = yield* file.view(notes + 4, 8);
  const hasCount = fields.getUint32(0) & 1;
  return hasCount ? fields.getUint32(4) : 0;
}

/** Outlines MPEG audio, which can be cut after any frame. */
export function* outlineMp3(file: ArrivingBytes, outline: Outline): Parsing {
  const tagsEnd = yield* afterTags(file, 0);
  // Another container may hold MPEG frames too, so they are searched for only behind a tag.
  let at = tagsEnd ? yield* nextRun(file, tagsEnd) : 0;
  const first = at === undefined ? at : yield* runAt(file, at);
  if (at === undefined || !first) return;
  const frameMs = (first.samples * 1000) / first.sampleRate;
  outline.soundStart = at;
  outline.declared = (yield* declaredFrames(file, at, first)) * frameMs || undefined;

  while (at !== undefined) {
    const frame: MpegFrame | undefined = mpegFrame(yield* file.read(at, 4));
    if (frame && alike(first, frame)) {
      at += frame.size;
      yield* file.reach(at);
      outline.cuts.push({ bytes: at, ms: (outline.cuts.length + 1) * frameMs });
    } else if (yield* runAt(file, at)) return;
    else at = yield* nextRun(file, at);
  }
}
