import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { crcTable } from './crc.js';
import { type Block, damaged, endsEarly, truncated } from './decoder.js';
import { FlacCodec, STREAM_INFO_BYTES } from './flac-codec.js';

const CRC8 = crcTable(8, 0x07);
const CRC16 = crcTable(16, 0x8005);
const LONGEST_HEADER = 16;
const SAMPLES_A_BLOCK = 1 << 16;

/** How many samples the frame at `at` holds, or 0 if no frame header is there (RFC 9639, section 9.1). */
function frameSamples(bytes: Buffer, at: number): number {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return 0;
  const [sizeCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  // The frame's number is coded like UTF-8: its leading ones count its bytes.
  const sizeAt = at + 4 + (Math.clz32(~bytes[at + 4] << 24) || 1);
  const sizeBytes = sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0;
  const end = sizeAt + sizeBytes + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0) + 1;
  if (!sizeCode || end > bytes.length || bytes.subarray(at, end).reduce((crc, byte) => CRC8[crc ^ byte], 0)) return 0;
  if (sizeBytes) return bytes.readUIntBE(sizeAt, sizeBytes) + 1;
  return sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
}

/**
 * The size of the frame that opens `bytes`, or 0 if it is not whole. Frames do not state it: one ends where its
 * checksum holds and another starts. The last may be followed by any tag, so there the checksum is all to go by.
 */
function frameSize(bytes: Buffer, mayBeLast: boolean): number {
  let [crc, lastFit] = [0, 0];
  for (let i = 0; i < bytes.length; ) {
    crc = CRC16[(crc >> 8) ^ bytes[i++]] ^ ((crc << 8) & 0xffff);
    if (crc) continue;
    if (frameSamples(bytes, i)) return i;
    lastFit = i;
  }
  return mayBeLast ? lastFit : 0;
}

function afterMetadata(file: ByteFile, start: number): number {
  for (let at = start; at + 4 <= file.size; ) {
    const header = file.read(at, 4);
    at += 4 + header.readUIntBE(1, 3);
    if (header[0] & 0x80 && at <= file.size) return at;
  }
  throw truncated('it ends before its audio starts');
}

/** Decodes a FLAC file. */
export async function* decodeFlac(file: ByteFile, start: number): AsyncGenerator<Block> {
  let at = afterMetadata(file, start + 4);
  const codec = new FlacCodec(file.read(start + 4, STREAM_INFO_BYTES));
  const { sampleRate, length, frameBound } = codec;
  const isNearEnd = (): boolean => at + frameBound >= file.size;
  let done = 0;
  for (let more = true; more; ) {
    const frames: Buffer[] = [];
    for (const blockEnd = done + SAMPLES_A_BLOCK; more && done < blockEnd; ) {
      const bytes = file.read(at, frameBound + LONGEST_HEADER);
      const samples = frameSamples(bytes, 0);
      const size = samples && frameSize(bytes, length ? done + samples >= length : isNearEnd());
      more = size > 0;
      if (!more) break;
      frames.push(bytes.subarray(0, size));
      at += size;
      done += samples;
    }
    yield { channels: await codec.decode(frames), sampleRate, duration: length / sampleRate, progress: at / file.size };
  }
  if (length && done >= length) return;
  if (!isNearEnd()) throw damaged(`a frame at ${clockTime(done / sampleRate)} fails its checksum`);
  if (length) throw endsEarly(done / sampleRate, length / sampleRate);
  if (at < file.size && file.text(at, 3) !== 'TAG') throw truncated('it ends in the middle of a frame');
}
