import type { ByteFile } from './byte-file.js';
import { Chunks } from './chunks.js';
import { type Block, NeedsFfmpeg, truncated } from './decoder.js';
import { type PcmFormat, pcmBlocks } from './pcm.js';

/** How each of AIFF-C's uncompressed types differs from plain AIFF. */
const TYPES = new Map<string, Partial<PcmFormat>>([
  ['none', {}],
  ['twos', {}],
  ['sowt', { littleEndian: true }],
  ['in24', { width: 3 }],
  ['in32', { width: 4 }],
  ['raw ', { encoding: 'unsigned' }],
  ['fl32', { encoding: 'float', width: 4 }],
  ['fl64', { encoding: 'float', width: 8 }],
  ['alaw', { encoding: 'a-law', width: 1 }],
  ['ulaw', { encoding: 'mu-law', width: 1 }],
]);

/** Decodes AIFF and uncompressed AIFF-C. */
export async function* decodeAiff(file: ByteFile, start: number): AsyncGenerator<Block> {
  const chunks = new Chunks(file, start, false);
  const header = chunks.head('COMM', 18);
  const type = (file.text(start + 8, 4) === 'AIFC' && header.toString('latin1', 18, 22).toLowerCase()) || 'none';
  if (!TYPES.has(type)) throw new NeedsFfmpeg(`an AIFF file of compressed audio ('${type}')`, chunks.shortfall);
  const format: PcmFormat = {
    encoding: 'signed',
    width: Math.ceil(header.readUInt16BE(6) / 8),
    littleEndian: false,
    channelCount: header.readUInt16BE(0),
    // An 80-bit float: the exponent, then the leading half of the mantissa. Browsers round it too.
    sampleRate: Math.round(header.readUInt32BE(10) * 2 ** (header.readUInt16BE(8) - 16_383 - 31)),
    ...TYPES.get(type),
  };
  const sound = chunks.find('SSND');
  if (sound.start + 8 > file.size) throw truncated('it ends before its audio starts');
  const length = header.readUInt32BE(2) * format.width * format.channelCount;
  yield* pcmBlocks(file, format, sound.start + 8 + file.read(sound.start, 4).readUInt32BE(), length);
}
