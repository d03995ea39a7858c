import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, type Broken, cut, NeedsFfmpeg, skipped, truncated, type Warn } from './decoder.js';
import { type OggCodec, openOggCodec } from './ogg-codecs.js';
import { oggPages } from './ogg-pages.js';

/** The stream that is being decoded. */
interface OggStream {
  codec: OggCodec;
  serial: number;
  /** Samples decoded. */
  done: number;
  /** By how much the granule positions are ahead of `done`: not 0 in a stream joined part-way, or after a loss. */
  origin?: number;
  /** Whether its latest page has the end mark. Some tools set that too soon, and players go on past it. */
  isEnded?: boolean;
}

/** Ogg states no length, so a cut shows only as a last page with no end mark, and how much is lost is unknown. */
function faultAtEnd(file: ByteFile, start: number): Broken | undefined {
  let isEnded = false;
  for (const page of oggPages(file, start)) isEnded = page.last;
  return isEnded ? undefined : truncated('it stops without an end mark', 0);
}

/** Decodes the first Vorbis, Opus or FLAC stream of an Ogg file, and any that are chained after it. */
export async function* decodeOgg(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  let stream: OggStream | undefined;
  let [end, seconds] = [start, 0];
  for (const page of oggPages(file, start)) {
    const { serial, packets, granule } = page;
    const hasJunk = page.start > end;
    // A recording of a broadcast jumps from the headers to wherever it joined.
    const hasLoss = stream?.serial === serial && !page.follows && !page.first && (stream.done > 0 || hasJunk);
    if (hasLoss || hasJunk) warn(skipped(hasLoss ? 'a page that cannot be read' : 'bytes that are not audio', seconds));
    end = page.end;
    if (page.first && packets.length && (!stream || stream.done || stream.isEnded)) {
      const codec = await openOggCodec(packets[0], () => warn(skipped('a packet that cannot be read', seconds)));
      if (codec) stream = { codec, serial, done: 0 };
      else if (stream?.isEnded) stream = undefined;
      continue;
    }
    if (!stream && !seconds) {
      throw new NeedsFfmpeg('an Ogg file with no Vorbis, Opus or FLAC stream', faultAtEnd(file, start));
    }
    if (stream?.serial !== serial) continue;
    const { codec, done } = stream;
    const channels = codec.decode(packets);
    const length = channels[0]?.length ?? 0;
    if (hasLoss) stream.origin = undefined;
    if (length && !page.last) stream.origin ??= granule - done - length;
    // The last page's position marks where the encoder's padding starts.
    const keep = page.last && granule >= 0 ? granule - (stream.origin ?? 0) - done : length;
    yield { channels: cut(channels, codec.lead - done, keep), sampleRate: codec.sampleRate, progress: end / file.size };
    stream.done += length;
    seconds += length / codec.sampleRate;
    stream.isEnded = page.last;
  }
  const isOpen = stream && !stream.isEnded;
  if (!seconds && (isOpen || end < file.size)) throw truncated('it ends before its audio starts');
  // Recordings of broadcasts end like this, so it is no proof that much is lost.
  if (isOpen) warn(`the file may be truncated: it stops at ${clockTime(seconds)} without an end mark`);
}
