import { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { OpusDecoder } from 'opus-decoder';
import { callCodec, damaged } from './decoder.js';
import { FlacCodec } from './flac-codec.js';

/** Decodes one stream of an Ogg file. */
export interface OggCodec {
  sampleRate: number;
  /** Samples at the start that only warm the decoder up. */
  lead: number;
  /** Takes the packets after the first, further headers included. */
  decode(packets: Buffer[]): Promise<Float32Array[]>;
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

async function openVorbis(identification: Buffer): Promise<OggCodec> {
  if (identification.length < 30) throw damaged('its Vorbis header is too short');
  const decoder = new OggVorbisDecoder();
  await decoder.ready;
  // The library takes pages as its own parser makes them. These are the fields that it reads.
  type Pages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];
  const send = (data: Buffer, codecFrames: object[]) =>
    callCodec(() => decoder.decodeOggPages([{ data, codecFrames }] as unknown as Pages));
  await send(identification, []);
  const header: { vorbisSetup?: Buffer } = {};
  return {
    sampleRate: identification.readUInt32LE(12),
    lead: 0,
    async decode(packets) {
      // Headers start with an odd byte, and 5 is the setup.
      header.vorbisSetup ??= packets.find(([type]) => type === 5);
      const frames = packets.filter((data) => data.length && data[0] % 2 === 0).map((data) => ({ data, header }));
      const { channelData, errors } = await send(Buffer.alloc(1), frames);
      if (errors.length) throw damaged(`its audio cannot be decoded (${errors[0].message})`);
      return inWavOrder(channelData);
    },
  };
}

/** The header is laid out in RFC 7845, section 5.1. */
async function openOpus(header: Buffer): Promise<OggCodec> {
  const [channels, family] = [header[9], header[18]];
  if (header.length < (family ? 21 + channels : 19) || !channels) throw damaged('its Opus header is too short');
  const channelMappingTable = [...header.subarray(21, 21 + channels)];
  const mapping = family ? { streamCount: header[19], coupledStreamCount: header[20], channelMappingTable } : {};
  const decoder = await callCodec(() => new OpusDecoder({ channels, ...mapping }));
  await decoder.ready;
  const gain = 10 ** (header.readInt16LE(16) / 256 / 20);
  return {
    sampleRate: 48_000,
    lead: header.readUInt16LE(10),
    async decode(packets) {
      const frames = packets.filter((packet) => packet.length && packet.toString('latin1', 0, 8) !== 'OpusTags');
      const { channelData } = await callCodec(() => decoder.decodeFrames(frames));
      const scaled = gain === 1 ? channelData : channelData.map((channel) => channel.map((sample) => sample * gain));
      return family === 1 ? inWavOrder(scaled) : scaled;
    },
  };
}

function openFlac(header: Buffer): OggCodec {
  const codec = new FlacCodec(header.subarray(13));
  const decode = (packets: Buffer[]) => codec.decode(packets.filter(([sync]) => sync === 0xff));
  return { sampleRate: codec.sampleRate, lead: 0, decode };
}

/** The codec for the stream that opens with `packet`, if it is one that is built in. */
export async function openOggCodec(packet: Buffer): Promise<OggCodec | undefined> {
  const name = packet.toString('latin1', 0, 8);
  if (name.startsWith('\x01vorbis')) return openVorbis(packet);
  if (name === 'OpusHead') return openOpus(packet);
  if (name.startsWith('\x7fFLAC')) return openFlac(packet);
}
