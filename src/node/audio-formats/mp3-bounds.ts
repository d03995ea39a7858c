import type { MpegFrame } from '../../loading/mpeg-frame.js';
import type { ByteFile } from './byte-file.js';
import { afterId3 } from './id3.js';

/** Which part of an MP3 is the song. Decoders disagree on this by up to two frames, and these rules are Chromium's. */
export interface SongBounds {
  /** The position of the first frame to decode. */
  soundStart: number;
  /** How many frames the encoder wrote, or 0 if it does not say. */
  declared: number;
  /** The song runs from sample `lead` of the decoder's output up to sample `end`. */
  lead: number;
  end: number;
}

/** What an encoder notes in a first frame that holds no sound. What it leaves out is 0. */
interface Info {
  frames: number;
  bytes: number;
  /** The samples that it put before the song, and after it. Absent unless it is one that Chromium trusts. */
  padding?: [before: number, after: number];
}

/** Samples by which every layer III decoder's output is late. */
const DECODER_DELAY = 529;
/** The bits of a header that stay the same through a stream: not the bitrate, the padding or the stereo coding. */
const LASTING_BITS = 0xfffe_0ccf;

/** Reads a Xing, Info or VBRI frame. */
function readInfo(bytes: Buffer, { mpeg1, channelCount, layer }: MpegFrame): Info | undefined {
  if (layer !== 3) return;
  // Padded, so that a frame too small for its fields reads as zeros.
  const frame = Buffer.concat([bytes], 256);
  const text = (at: number): string => frame.toString('latin1', at, at + 4);
  if (text(36) === 'VBRI') return { bytes: frame.readUInt32BE(46), frames: frame.readUInt32BE(50) };
  const tag = 4 + (mpeg1 ? [17, 32] : [9, 17])[channelCount - 1];
  if (!['Xing', 'Info'].includes(text(tag))) return;
  let at = tag + 8;
  // Each field is there only if its flag is set: frames, bytes, a table for seeking and a quality.
  const [frames, size] = [4, 4, 100, 4].map((length, bit) => {
    if (!(frame[tag + 7] & (1 << bit))) return 0;
    at += length;
    return frame.readUInt32BE(at - length);
  });
  if (!['LAME', 'Lavf', 'Lavc'].includes(text(at))) return { frames, bytes: size };
  const delays = frame.readUIntBE(at + 21, 3);
  return { frames, bytes: size, padding: [delays >> 12, delays & 0xfff] };
}

/** Finds the song in an MP3 whose first frame, `first`, is at `start`. */
export function readSongBounds(file: ByteFile, start: number, first: MpegFrame): SongBounds {
  const second = start + first.size;
  const info = readInfo(file.read(start, first.size), first);
  const declared = info?.frames ?? 0;
  // Chromium looks for the encoder's notes straight after the tags only.
  if (!info || start !== afterId3(file, 0)) {
    const [one, two] = [start, second].map((at) => Buffer.concat([file.read(at, 4)], 4).readInt32BE() & LASTING_BITS);
    return { soundStart: one === two ? start : second, declared, lead: 0, end: Infinity };
  }
  if (!info.padding) return { soundStart: second, declared, lead: 0, end: Infinity };
  const [before, after] = info.padding;
  // A file much longer than it declares has another joined on, and is read to its end.
  const isAlone = declared && file.size - start <= info.bytes * (17 / 16);
  const end = isAlone ? declared * first.samples - after + DECODER_DELAY : Infinity;
  return { soundStart: second, declared, lead: before + DECODER_DELAY, end };
}
