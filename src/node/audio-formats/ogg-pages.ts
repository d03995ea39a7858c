import type { ByteFile } from './byte-file.js';
import { crcTable } from './crc.js';
import { damaged } from './decoder.js';

/** A page of an Ogg file (RFC 3533). */
export interface OggPage {
  /** Which of the file's streams it belongs to. */
  serial: number;
  /** Whether it is the page after the last one of its stream. */
  follows: boolean;
  first: boolean;
  last: boolean;
  /** The stream's count of samples at the end of the last of `packets`. */
  granule: number;
  /** The packets that end on this page. */
  packets: Buffer[];
  /** Where in the file the page starts and ends. */
  start: number;
  end: number;
}

const CRC32 = crcTable(32, 0x04c11db7);
const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;
/** Each takes a page's work to find out, and can be a few bytes long. */
const MOST_BAD_PAGES = 10_000;

function isIntact(page: Buffer): boolean {
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    const byte = i >= CHECKSUM_AT && i < CHECKSUM_AT + 4 ? 0 : page[i];
    crc = (crc << 8) ^ CRC32[(crc >>> 24) ^ byte];
  }
  return crc === page.readInt32LE(CHECKSUM_AT);
}

/** The bytes of the page at `at`, if a whole and intact one is there. */
function pageAt(file: ByteFile, at: number): Buffer | undefined {
  const header = file.read(at, HEADER_BYTES);
  if (header.length < HEADER_BYTES || header.toString('latin1', 0, 5) !== 'OggS\0') return;
  const lacing = file.read(at + HEADER_BYTES, header[HEADER_BYTES - 1]);
  const size = lacing.reduce((sum, bytes) => sum + bytes, HEADER_BYTES + header[HEADER_BYTES - 1]);
  const page = file.read(at, size);
  return page.length === size && isIntact(page) ? page : undefined;
}

/** What is kept of a stream between its pages. */
interface Carried {
  sequence: number;
  /** The pieces of a packet that goes on in the next page. */
  pieces: Buffer[];
}

/** The intact pages from `start`. Whatever lies between or after them is passed over, as the format means it to be. */
export function* oggPages(file: ByteFile, start: number): Generator<OggPage> {
  const streams = new Map<number, Carried>();
  let badPages = 0;
  const isPage = (place: number): boolean => {
    if (++badPages > MOST_BAD_PAGES) throw damaged(`over ${MOST_BAD_PAGES} of its pages cannot be read`);
    return pageAt(file, place) !== undefined;
  };
  for (let at = start; at < file.size; ) {
    const page = pageAt(file, at);
    if (!page) {
      at = file.find('OggS', at + 1, file.size, isPage) ?? file.size;
      continue;
    }
    const [serial, sequence] = [page.readUInt32LE(14), page.readUInt32LE(18)];
    const [continues, first, last] = [1, 2, 4].map((flag) => (page[5] & flag) > 0);
    const before = streams.get(serial);
    const follows = before?.sequence === sequence - 1;
    const pieces = before && follows ? before.pieces : [];
    // The end of a packet whose start was on a lost page is of no use.
    let isOrphan = continues && !pieces.length;
    streams.set(serial, { sequence, pieces });
    const packets: Buffer[] = [];
    let offset = HEADER_BYTES + page[HEADER_BYTES - 1];
    for (const bytes of page.subarray(HEADER_BYTES, offset)) {
      if (!isOrphan) pieces.push(page.subarray(offset, offset + bytes));
      offset += bytes;
      if (bytes === 255) continue;
      if (!isOrphan) packets.push(Buffer.concat(pieces.splice(0)));
      isOrphan = false;
    }
    const granule = Number(page.readBigInt64LE(6));
    yield { serial, follows, first, last, granule, packets, start: at, end: at + page.length };
    at += page.length;
  }
}
