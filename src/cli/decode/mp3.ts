import { MPEGDecoder } from 'mpg123-decoder';
import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, callCodec, cut, damaged, endsEarly, truncated, type Warn } from './decoder.js';
import { afterId3 } from './id3.js';
import { alike, findFrames, frameAt, type MpegFrame } from './mpeg-frames.js';

/** Samples by which every layer III decoder's output is late. */
const DECODER_DELAY = 529;
const FRAMES_A_BLOCK = 64;

/** What an encoder notes in a first frame that holds no sound. */
interface Info {
  /** Frames after this one, or 0 if it does not say. */
  frames: number;
  /** Samples to drop from the start, and from the end, of the decoder's output. */
  lead: number;
  tail: number;
}

/** Reads a Xing, Info or VBRI frame. Chromium trusts the delays of these three encoders only, and so must we. */
function readInfo(bytes: Buffer, { mpeg1, channelCount, layer }: MpegFrame): Info | undefined {
  if (layer !== 3) return;
  // Padded, so that a frame too small for its fields reads as zeros.
  const frame = Buffer.concat([bytes], 256);
  const text = (at: number): string => frame.toString('latin1', at, at + 4);
  if (text(36) === 'VBRI') return { frames: frame.readUInt32BE(50), lead: 0, tail: 0 };
  const tag = 4 + (mpeg1 ? [17, 32] : [9, 17])[channelCount - 1];
  if (!['Xing', 'Info'].includes(text(tag))) return;
  const flags = frame[tag + 7];
  const frames = flags & 1 ? frame.readUInt32BE(tag + 8) : 0;
  const encoder = [4, 4, 100, 4].reduce((at, size, bit) => (flags & (1 << bit) ? at + size : at), tag + 8);
  if (!['LAME', 'Lavf', 'Lavc'].includes(text(encoder))) return { frames, lead: 0, tail: 0 };
  const delays = frame.readUIntBE(encoder + 21, 3);
  return { frames, lead: (delays >> 12) + DECODER_DELAY, tail: Math.max(0, (delays & 0xfff) - DECODER_DELAY) };
}

/** The whole frames from `start`, in batches. Tags and anything else between or after them are passed over. */
function* batches(file: ByteFile, start: number, first: MpegFrame, declared: number, warn: Warn) {
  let frames: Buffer[] = [];
  let [at, count, cutShort] = [start, 0, false];
  const seconds = (frameCount: number): number => (frameCount * first.samples) / first.sampleRate;
  while (at < file.size) {
    const frame = frameAt(file, at);
    if (frame && alike(first, frame)) {
      cutShort = at + frame.size > file.size;
      if (cutShort) break;
      frames.push(file.read(at, frame.size));
      at += frame.size;
      if (++count % FRAMES_A_BLOCK) continue;
      yield { frames, at };
      frames = [];
      continue;
    }
    const afterTags = afterId3(file, file.text(at, 3) === 'TAG' ? at + 128 : at);
    const next = findFrames(file, afterTags, file.size);
    if (next === undefined) break;
    if (!alike(first, frameAt(file, next) ?? first)) throw damaged('it joins MP3s of different sample rates');
    if (next > afterTags) warn(`skipped bytes that are not audio at ${clockTime(seconds(count))}; the file is damaged`);
    at = next;
  }
  yield { frames, at };
  // Some encoders count the information frame too.
  if (count < declared - 1 || (cutShort && count < declared)) throw endsEarly(seconds(count), seconds(declared));
  if (cutShort && !count) throw truncated('it ends before its audio starts');
  // Recordings of streams end like this, so with no declared length it is no proof of a loss.
  if (cutShort) warn(`the file may be truncated: it ends in the middle of a frame, at ${clockTime(seconds(count))}`);
}

/** Decodes MPEG audio, layers I to III, without the encoder's delay and padding. */
export async function* decodeMp3(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  const first = frameAt(file, start) as MpegFrame;
  const info = readInfo(file.read(start, first.size), first);
  const { frames: declared = 0, lead = 0, tail = 0 } = info ?? {};
  const end = declared * first.samples;
  const { sampleRate, channelCount } = first;
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  let done = 0;
  for (const { frames, at } of batches(file, info ? start + first.size : start, first, declared, warn)) {
    const { channelData, samplesDecoded } = await callCodec(() => decoder.decode(Buffer.concat(frames)));
    // The decoder always gives two channels.
    const channels = channelData.slice(0, channelCount);
    const progress = at / file.size;
    yield { channels: cut(channels, lead - done, end - tail - done), sampleRate, progress };
    // Audio past the declared end is another file joined on, or all of a file that declares no length.
    yield { channels: cut(channels, Math.max(lead, end) - done, Infinity), sampleRate, progress };
    done += samplesDecoded;
  }
}
