import type { ArrivingBytes, Parsing } from './arriving-bytes.js';
import type { Outline } from './outline.js';

/** A page of an Ogg file (RFC 3533). */
interface Page {
  /** Which of the file's streams it belongs to. */
  readonly serial: number;
  /** The count of samples up to its end: 0 on a page of headers, and -1 if no packet ends on it. */
  readonly granule: number;
  readonly body: number;
  readonly end: number;
}

const HEADER_BYTES = 27;
/** Opus counts at this rate, whatever it was made from. */
const OPUS_RATE = 48_000;

/** The page at `at`, once all of it has come. */
function* pageAt(file: ArrivingBytes, at: number): Parsing<Page | undefined> {
  if ((yield* file.text(at, 4)) !== 'OggS') return;
  const header = yield* file.view(at, HEADER_BYTES);
  const lacing = yield* file.read(at + HEADER_BYTES, header.getUint8(26));
  const body = at + HEADER_BYTES + lacing.length;
  const end = lacing.reduce((sum, bytes) => sum + bytes, body);
  yield* file.reach(end);
  return { serial: header.getUint32(14, true), granule: Number(header.getBigInt64(6, true)), body, end };
}

/** The samples a second of the stream that a page opens, or 0 if it is neither Opus nor Vorbis. */
function* rateOf(file: ArrivingBytes, { body }: Page): Parsing<number> {
  const codec = yield* file.text(body, 7);
  if (codec === 'OpusHea') return OPUS_RATE;
  return codec === '\x01vorbis' ? (yield* file.view(body + 12, 4)).getUint32(0, true) : 0;
}

/** Outlines Vorbis or Opus, which can be cut after any page. It stops at a second stream, which browsers treat differently. */
export function* outlineOgg(file: ArrivingBytes, outline: Outline): Parsing {
  const first = yield* pageAt(file, 0);
  const rate = first && (yield* rateOf(file, first));
  if (!rate) return;
  for (let page: Page | undefined = first; page?.serial === first.serial; page = yield* pageAt(file, page.end)) {
    if (page.granule > 0) outline.cuts.push({ bytes: page.end, ms: (page.granule * 1000) / rate });
    else if (!outline.cuts.length) outline.soundStart = page.end;
  }
}
