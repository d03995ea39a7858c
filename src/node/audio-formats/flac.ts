import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, damaged, endsEarly, skipped, truncated, type Warn } from './decoder.js';
import { FlacCodec } from './flac-frame.js';
import { type FrameHeader, LONGEST_HEADER, readFrameHeader, readStreamInfo, STREAM_INFO_BYTES } from './flac-header.js';

/** The largest frame that STREAMINFO can describe. */
const MOST_FRAME_BYTES = 1 << 24;
/** Each takes a frame's work to find out, and can be a few bytes long. */
const MOST_BAD_FRAMES = 1000;
const MOST_LOST_SAMPLES = 1 << 22;

function afterMetadata(file: ByteFile, start: number): number {
  for (let at = start; at + 4 <= file.size; ) {
    const header = file.read(at, 4);
    // No block has the type 127, so this is a frame, and the last block was not marked as such.
    if (header[0] === 0xff) return at;
    at += 4 + header.readUIntBE(1, 3);
    if (header[0] & 0x80 && at <= file.size) return at;
  }
  throw truncated('it ends before its audio starts');
}

/** A frame does not state its size. One is seldom larger than its samples would be uncompressed. */
function decodeAt(file: ByteFile, at: number, header: FrameHeader, codec: FlacCodec) {
  const plainBytes = 64 + Math.ceil((header.samples * header.channelCount * (header.bits + 1)) / 8);
  for (let length = plainBytes; ; length *= 4) {
    const frame = codec.decode(file.read(at, length), header);
    if (frame !== 'cut short' || at + length >= file.size) return frame;
    if (length > MOST_FRAME_BYTES) return 'damaged';
  }
}

/** How many samples the frames' numbers show to be missing between two. 0 if they show nothing that can be believed. */
function samplesBetween(before: FrameHeader, after: FrameHeader): number {
  const count = (after.number - before.number) * (after.isVariable ? 1 : before.samples) - before.samples;
  return count > 0 && count <= MOST_LOST_SAMPLES ? count : 0;
}

/** Decodes a FLAC file, or a recording of a stream that starts at a frame. */
export async function* decodeFlac(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  const hasMetadata = file.text(start, 4) === 'fLaC';
  let at = hasMetadata ? afterMetadata(file, start + 4) : start;
  const info = hasMetadata ? readStreamInfo(file.read(start + 4, STREAM_INFO_BYTES)) : undefined;
  const declared = info?.sampleRate ? info.length / info.sampleRate : 0;
  const headerAt = (place: number) => readFrameHeader(file.read(place, LONGEST_HEADER), info);
  const codec = new FlacCodec();
  let [done, seconds, badFrames] = [0, 0, 0];
  /** Where the last intact frame ended. */
  let end = at;
  let last: FrameHeader | undefined;
  while (at < file.size) {
    const header = headerAt(at);
    const frame = header && decodeAt(file, at, header, codec);
    if (!header || typeof frame !== 'object') {
      if (++badFrames > MOST_BAD_FRAMES) throw damaged(`over ${MOST_BAD_FRAMES} of its frames cannot be read`);
      at = file.find(0xff, at + 1, file.size, (place) => headerAt(place) !== undefined) ?? file.size;
      continue;
    }
    const lost = at > end && last ? samplesBetween(last, header) : 0;
    if (lost) {
      // Browsers each drop a different stretch here, so the song's own times are the best that can be kept.
      warn(
        `the file is damaged: a part at ${clockTime(seconds)} was made silent, and a browser may play the rest early`,
      );
      const channels = frame.channels.map(() => new Float32Array(lost));
      yield { channels, sampleRate: header.sampleRate, progress: at / file.size };
    } else if (at > end) warn(skipped('bytes that are not audio', seconds));
    last = header;
    at += frame.size;
    end = at;
    done += lost + header.samples;
    seconds += (lost + header.samples) / header.sampleRate;
    yield { channels: frame.channels, sampleRate: header.sampleRate, duration: declared, progress: at / file.size };
  }
  const endsInFrame = end < file.size && file.read(end, 1)[0] === 0xff;
  if (!done && (declared || endsInFrame)) throw truncated('it ends before its audio starts');
  if (done < (info?.length ?? 0)) {
    const fault = endsEarly(seconds, declared);
    // A cut lands within a frame. A tool that copies some of the frames keeps the header of the whole.
    const isOnlyLastFrame = done + (headerAt(end)?.samples ?? 0) >= (info?.length ?? 0);
    if (end < file.size && file.text(end, 3) !== 'TAG' && !isOnlyLastFrame) throw fault;
    warn(`${fault.message}; used what could be read`);
  } else if (endsInFrame) warn('the file may be truncated: it ends in the middle of a frame');
}
