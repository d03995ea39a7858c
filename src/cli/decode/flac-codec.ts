import { FLACDecoder } from '@wasm-audio-decoders/flac';
import { callCodec, damaged } from './decoder.js';

/** Bytes in a STREAMINFO block, its own header included. */
export const STREAM_INFO_BYTES = 38;

/** Decodes FLAC frames, whichever container they came in. */
export class FlacCodec {
  readonly sampleRate: number;
  /** Samples in each channel, or 0 if the encoder did not know. */
  readonly length: number;
  /** A size in bytes that no frame reaches: twice that of the longest block, uncompressed. */
  readonly frameBound: number;
  readonly #decoder = new FLACDecoder();
  #opening: Buffer[];

  constructor(streamInfo: Buffer) {
    if (streamInfo.length < STREAM_INFO_BYTES || streamInfo[0] & 0x7f) throw damaged('it has no STREAMINFO block');
    this.sampleRate = streamInfo.readUIntBE(14, 3) >> 4;
    this.length = streamInfo.readUIntBE(17, 5) % 2 ** 36;
    const channelCount = ((streamInfo[16] >> 1) & 7) + 1;
    const bits = ((streamInfo.readUInt16BE(16) >> 4) & 31) + 1;
    this.frameBound = 1024 + Math.ceil((streamInfo.readUInt16BE(6) * channelCount * bits) / 4);
    // Frames of an unusual rate or depth refer to this block. It is marked as the last, to leave out tags and pictures.
    this.#opening = [Buffer.concat([Buffer.from('fLaC\x80', 'latin1'), streamInfo.subarray(1, STREAM_INFO_BYTES)])];
  }

  async decode(frames: Buffer[]): Promise<Float32Array[]> {
    await this.#decoder.ready;
    await callCodec(() => this.#decoder.decodeFrames(this.#opening.splice(0)));
    return (await callCodec(() => this.#decoder.decodeFrames(frames))).channelData;
  }
}
