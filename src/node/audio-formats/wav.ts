import type { ByteFile } from './byte-file.js';
import { Chunks } from './chunks.js';
import { type Block, NeedsFfmpeg } from './decoder.js';
import { type PcmFormat, pcmBlocks } from './pcm.js';

const ENCODINGS: Record<number, PcmFormat['encoding']> = { 1: 'signed', 3: 'float', 6: 'a-law', 7: 'mu-law' };
const EXTENSIBLE = 0xfffe;

/** Decodes uncompressed WAV, with its big-endian (RIFX) and 64-bit (RF64, BW64) forms. */
export async function* decodeWav(file: ByteFile, start: number): AsyncGenerator<Block> {
  const form = file.text(start, 4);
  const littleEndian = form !== 'RIFX';
  const chunks = new Chunks(file, start, littleEndian);
  const header = chunks.head('fmt ', 16);
  const view = new DataView(header.buffer, header.byteOffset, header.length);
  const word = (at: number): number => view.getUint16(at, littleEndian);
  const tag = word(0) === EXTENSIBLE && header.length >= 26 ? word(24) : word(0);
  if (!ENCODINGS[tag])
    throw new NeedsFfmpeg(`a WAV file of compressed audio (format 0x${tag.toString(16)})`, chunks.shortfall);
  const channelCount = word(2);
  // Samples may be padded to a wider slot, which only the size of a frame shows.
  const width = Math.max(Math.ceil(word(14) / 8), Math.floor(word(12) / channelCount));
  const encoding = tag === 1 && width === 1 ? 'unsigned' : ENCODINGS[tag];
  const format = { encoding, width, littleEndian, channelCount, sampleRate: view.getUint32(4, littleEndian) };
  const data = chunks.find('data');
  const size = form.endsWith('64') ? Number(chunks.head('ds64', 16).readBigUInt64LE(8)) : data.size;
  yield* pcmBlocks(file, format, data.start, size);
}
