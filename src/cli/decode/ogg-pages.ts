import type { ByteFile } from './byte-file.js';
import { crcTable } from './crc.js';
import { damaged, truncated } from './decoder.js';

/** A page of an Ogg file (RFC 3533). */
export interface OggPage {
  /** Which of the file's streams it belongs to. */
  serial: number;
  sequence: number;
  first: boolean;
  last: boolean;
  /** The stream's count of samples at the end of the last of `packets`. */
  granule: number;
  /** The packets that end on this page. */
  packets: Buffer[];
  /** Where in the file the page ends. */
  end: number;
}

const CRC32 = crcTable(32, 0x04c11db7);
const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;

function isSound(page: Buffer): boolean {
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    const byte = i >= CHECKSUM_AT && i < CHECKSUM_AT + 4 ? 0 : page[i];
    crc = (crc << 8) ^ CRC32[(crc >>> 24) ^ byte];
  }
  return crc === page.readInt32LE(CHECKSUM_AT);
}

/** The pages from `start`, up to the end of the file or to something that is no page, such as a tag. */
export function* oggPages(file: ByteFile, start: number): Generator<OggPage> {
  /** For each stream, the pieces of a packet that goes on in its next page. */
  const unfinished = new Map<number, Buffer[]>();
  for (let at = start; at < file.size && 'OggS'.startsWith(file.text(at, 4)); ) {
    const header = file.read(at, HEADER_BYTES);
    const lacing = file.read(at + HEADER_BYTES, header[HEADER_BYTES - 1] ?? 0);
    const size = lacing.reduce((sum, bytes) => sum + bytes, HEADER_BYTES + (header[HEADER_BYTES - 1] ?? 0));
    const page = file.read(at, size);
    if (page.length < size) throw truncated('it ends in the middle of a page');
    if (!isSound(page)) throw damaged(`the page at byte ${at} fails its checksum`);
    const serial = header.readUInt32LE(14);
    const pieces = unfinished.get(serial) ?? [];
    unfinished.set(serial, pieces);
    const packets: Buffer[] = [];
    let offset = HEADER_BYTES + lacing.length;
    for (const bytes of lacing) {
      pieces.push(page.subarray(offset, offset + bytes));
      offset += bytes;
      if (bytes < 255) packets.push(Buffer.concat(pieces.splice(0)));
    }
    at += size;
    const [first, last] = [(header[5] & 2) > 0, (header[5] & 4) > 0];
    const granule = Number(header.readBigInt64LE(6));
    yield { serial, sequence: header.readUInt32LE(18), first, last, granule, packets, end: at };
  }
}
