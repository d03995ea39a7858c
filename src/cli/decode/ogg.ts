import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, Broken, cut, damaged, NeedsFfmpeg, truncated, type Warn } from './decoder.js';
import { type OggCodec, openOggCodec } from './ogg-codecs.js';
import { oggPages } from './ogg-pages.js';

/** The stream that is being decoded. */
interface Stream {
  codec: OggCodec;
  serial: number;
  sequence: number;
  /** Samples decoded. */
  done: number;
  /** The granule position of its first sample, which is not 0 in a stream joined part-way. */
  origin?: number;
}

function faultInPages(file: ByteFile, start: number): Broken | undefined {
  try {
    for (const _page of oggPages(file, start));
  } catch (error) {
    if (error instanceof Broken) return error;
    throw error;
  }
}

/** Decodes the first Vorbis, Opus or FLAC stream of an Ogg file, and any that are chained after it. */
export async function* decodeOgg(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  let stream: Stream | undefined;
  let [end, seconds] = [start, 0];
  for (const page of oggPages(file, start)) {
    const { serial, sequence, packets, granule } = page;
    end = page.end;
    if (page.first && packets.length && (!stream || stream.done)) {
      const codec = await openOggCodec(packets[0]);
      if (codec) stream = { codec, serial, sequence, done: 0 };
      continue;
    }
    if (!stream && !seconds)
      throw new NeedsFfmpeg('an Ogg file with no Vorbis, Opus or FLAC stream', faultInPages(file, start));
    if (stream?.serial !== serial) continue;
    // A recording of a broadcast jumps from the headers to wherever it joined.
    if (stream.done && sequence !== stream.sequence + 1) throw damaged(`a page is missing at ${clockTime(seconds)}`);
    stream.sequence = sequence;
    const { codec, done } = stream;
    const channels = await codec.decode(packets);
    const length = channels[0]?.length ?? 0;
    if (length && !page.last) stream.origin ??= granule - length;
    // The last page's position marks where the encoder's padding starts.
    const keep = page.last && granule >= 0 ? granule - (stream.origin ?? 0) - done : length;
    yield { channels: cut(channels, codec.lead - done, keep), sampleRate: codec.sampleRate, progress: end / file.size };
    stream.done += length;
    seconds += length / codec.sampleRate;
    if (page.last) stream = undefined;
  }
  if (end < file.size && (stream || file.text(end, 1 << 16).includes('OggS'))) {
    throw damaged(`there is no page at byte ${end}, at ${clockTime(seconds)}`);
  }
  if (stream && !seconds) throw truncated('it ends before its audio starts');
  // Recordings of broadcasts end like this, so it is no proof of a loss.
  if (stream) warn(`the file may be truncated: it stops at ${clockTime(seconds)} without an end mark`);
}
