import { callCodec, damaged, joined } from './decoder.js';
import { FlacCodec } from './flac-frame.js';
import { readFrameHeader, readStreamInfo } from './flac-header.js';

/** Called for a packet that cannot be decoded, and is left out. */
type Skip = () => void;

/** Decodes one stream of an Ogg file. */
export interface OggCodec {
  sampleRate: number;
  /** Samples at the start that only warm the decoder up. */
  lead: number;
  /** Takes the packets after the first, further headers included. */
  decode(packets: Buffer[]): Float32Array[];
}

/** For a count of channels, which of Vorbis's is each of WAV's. Opus keeps to Vorbis's order. */
const WAV_ORDER: Record<number, number[]> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};

function inWavOrder(channels: Float32Array[]): Float32Array[] {
  return WAV_ORDER[channels.length]?.map((i) => channels[i]) ?? channels;
}

async function openVorbis(identification: Buffer, skip: Skip): Promise<OggCodec> {
  if (identification.length < 30) throw damaged('its Vorbis header is too short');
  const { VorbisCodec } = await import('./vorbis-codec.js');
  const codec = new VorbisCodec(identification);
  return {
    sampleRate: identification.readUInt32LE(12),
    lead: 0,
    decode: (packets) => inWavOrder(joined(packets.map((packet) => codec.decode(packet, skip)))),
  };
}

/** opus-decoder logs each bad packet, besides returning its error. Nothing else runs while the log is off. */
function quietly<T>(call: () => T): T {
  const log = console.error;
  console.error = () => {};
  try {
    return call();
  } finally {
    console.error = log;
  }
}

/** The header is laid out in RFC 7845, section 5.1. */
async function openOpus(header: Buffer, skip: Skip): Promise<OggCodec> {
  const [channels, family] = [header[9], header[18]];
  if (header.length < (family ? 21 + channels : 19) || !channels) throw damaged('its Opus header is too short');
  if (!family && channels > 2) throw damaged(`its Opus header does not say how its ${channels} channels are laid out`);
  const channelMappingTable = [...header.subarray(21, 21 + channels)];
  const mapping = family ? { streamCount: header[19], coupledStreamCount: header[20], channelMappingTable } : {};
  const { OpusDecoder } = await import('opus-decoder');
  const decoder = new OpusDecoder({ channels, ...mapping });
  await decoder.ready;
  const gain = 10 ** (header.readInt16LE(16) / 256 / 20);
  return {
    sampleRate: 48_000,
    lead: header.readUInt16LE(10),
    decode(packets) {
      const frames = packets.filter((packet) => packet.length && packet.toString('latin1', 0, 8) !== 'OpusTags');
      const { channelData, errors } = callCodec(() => quietly(() => decoder.decodeFrames(frames)));
      if (errors.length) skip();
      const scaled = gain === 1 ? channelData : channelData.map((channel) => channel.map((sample) => sample * gain));
      return family === 1 ? inWavOrder(scaled) : scaled;
    },
  };
}

function openFlac(opening: Buffer, skip: Skip): OggCodec {
  const info = readStreamInfo(opening.subarray(13));
  const codec = new FlacCodec();
  const decodeFrame = (packet: Buffer): Float32Array[] => {
    const header = readFrameHeader(packet, info);
    const frame = header?.sampleRate === info.sampleRate && codec.decode(packet, header);
    if (typeof frame === 'object') return frame.channels.map((channel) => channel.slice());
    skip();
    return [];
  };
  const decode = (packets: Buffer[]) => joined(packets.filter(([sync]) => sync === 0xff).map(decodeFrame));
  return { sampleRate: info.sampleRate, lead: 0, decode };
}

/** The codec for the stream that opens with `packet`, if it is one that is built in. */
export async function openOggCodec(packet: Buffer, skip: Skip): Promise<OggCodec | undefined> {
  const name = packet.toString('latin1', 0, 8);
  if (name.startsWith('\x01vorbis')) return openVorbis(packet, skip);
  if (name === 'OpusHead') return openOpus(packet, skip);
  if (name.startsWith('\x7fFLAC')) return openFlac(packet, skip);
}
