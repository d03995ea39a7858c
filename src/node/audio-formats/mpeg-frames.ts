import { alike, type MpegFrame, mpegFrame } from '../../loading/mpeg-frame.js';
import type { ByteFile } from './byte-file.js';

/** One header turns up by chance every few thousand bytes; this many in a row do not. */
const RUN = 4;

/** The frame that starts at `at`, if one does. */
export function frameAt(file: ByteFile, at: number): MpegFrame | undefined {
  return mpegFrame(file.read(at, 4));
}

function startsRun(file: ByteFile, start: number): boolean {
  const first = frameAt(file, start);
  for (let at = start, count = 0; count < RUN; count++) {
    const frame = frameAt(file, at);
    if (!first || !frame || !alike(first, frame)) return false;
    at += frame.size;
  }
  return true;
}

/** The first position from `from`, and before `to`, at which several frames follow one another. */
export function findFrames(file: ByteFile, from: number, to: number): number | undefined {
  return file.find(0xff, from, to, (at) => startsRun(file, at));
}
