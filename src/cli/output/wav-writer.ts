import { open } from 'node:fs/promises';
import type { Samples } from '../../analysis/types.js';
import { causeOf } from '../../node/faults.js';

/** A WAV file to write. 32 bits are floating point. */
export interface WavOutput {
  path: string;
  bits: 16 | 24 | 32;
}

const HEADER_BYTES = 44;
const MOST_DATA_BYTES = 2 ** 32 - 2 - HEADER_BYTES;

function header({ channels, sampleRate }: Samples, bits: number, dataBytes: number): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  const frameBytes = (channels.length * bits) / 8;
  bytes.write('RIFF....WAVEfmt ');
  bytes.writeUInt32LE(HEADER_BYTES - 8 + dataBytes + (dataBytes % 2), 4);
  bytes.writeUInt32LE(16, 16);
  bytes.writeUInt16LE(bits === 32 ? 3 : 1, 20);
  bytes.writeUInt16LE(channels.length, 22);
  bytes.writeUInt32LE(sampleRate, 24);
  bytes.writeUInt32LE(sampleRate * frameBytes, 28);
  bytes.writeUInt16LE(frameBytes, 32);
  bytes.writeUInt16LE(bits, 34);
  bytes.write('data', 36);
  bytes.writeUInt32LE(dataBytes, 40);
  return bytes;
}

function interleave(channels: readonly Float32Array[], bits: number): Buffer {
  const [width, full] = [bits / 8, 2 ** (bits - 1)];
  const stride = channels.length * width;
  const bytes = Buffer.alloc(channels[0].length * stride);
  for (const [channel, samples] of channels.entries()) {
    for (let i = 0, at = channel * width; i < samples.length; i++, at += stride) {
      if (!Number.isFinite(samples[i])) throw new Error('its samples are too large to work with; turn it down first');
      if (bits === 32) bytes.writeFloatLE(samples[i], at);
      else bytes.writeIntLE(Math.max(-full, Math.min(full - 1, Math.round(samples[i] * full))), at, width);
    }
  }
  return bytes;
}

/** Streams blocks, of which there is at least one, into a new file. */
export async function writeWav({ path, bits }: WavOutput, blocks: Iterable<Samples> | AsyncIterable<Samples>) {
  const file = await open(path, 'wx');
  const explain = (error: unknown): never => {
    throw new Error(`the result could not be written: ${causeOf(error)}`);
  };
  // Unlike write(), writeFile() goes on until every byte is out.
  const append = (bytes: Buffer): Promise<void> => file.writeFile(bytes).catch(explain);
  try {
    let format: Samples | undefined;
    let size = 0;
    await append(Buffer.alloc(HEADER_BYTES));
    for await (const block of blocks) {
      format ??= block;
      const bytes = interleave(block.channels, bits);
      size += bytes.length;
      if (size > MOST_DATA_BYTES) throw new Error('the result would pass the 4 GB that a WAV file holds; split it');
      await append(bytes);
    }
    await append(Buffer.alloc(size % 2));
    await file.write(header(format as Samples, bits, size), 0, HEADER_BYTES, 0).catch(explain);
  } finally {
    await file.close();
  }
}
