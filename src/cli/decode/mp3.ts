import { MPEGDecoder } from 'mpg123-decoder';
import { alike, type MpegFrame } from '../../source/mpeg-frame.js';
import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, callCodec, cut, damaged, endsEarly, truncated, type Warn } from './decoder.js';
import { afterId3 } from './id3.js';
import { readOpening, withoutInfo } from './mp3-opening.js';
import { findFrames, frameAt } from './mpeg-frames.js';

const FRAMES_A_BLOCK = 64;

/** The whole frames from `start`, in batches. Tags and anything else between or after them are passed over. */
function* batches(file: ByteFile, start: number, first: MpegFrame, declared: number, warn: Warn) {
  let frames: Buffer[] = [];
  let [at, count, cutShort, skipped] = [start, 0, false, false];
  const seconds = (frameCount: number): number => (frameCount * first.samples) / first.sampleRate;
  while (at < file.size) {
    const frame = frameAt(file, at);
    if (frame && alike(first, frame)) {
      cutShort = at + frame.size > file.size;
      if (cutShort) break;
      const bytes = file.read(at, frame.size);
      frames.push(count ? bytes : withoutInfo(bytes, frame));
      at += frame.size;
      if (++count % FRAMES_A_BLOCK) continue;
      yield { frames, at };
      frames = [];
      continue;
    }
    const afterTags = afterId3(file, file.text(at, 3) === 'TAG' ? at + 128 : at);
    const next = findFrames(file, afterTags, file.size);
    if (next === undefined) break;
    const resumed = frameAt(file, next) as MpegFrame;
    if (!alike(first, resumed)) throw damaged('it joins MP3s of different sample rates');
    skipped ||= next > afterTags;
    if (next > afterTags) warn(`skipped bytes that are not audio at ${clockTime(seconds(count))}; the file is damaged`);
    // Chromium loses the frame after a tag or a gap, and everything later must fall where it does there.
    at = next + resumed.size;
  }
  yield { frames, at };
  if (skipped && count < declared - 1) throw damaged(`${declared - count} of its frames are missing`);
  // Some encoders count the information frame too.
  if (count < declared - 1 || (cutShort && count < declared)) throw endsEarly(seconds(count), seconds(declared));
  if (cutShort && !count) throw truncated('it ends before its audio starts');
  // Recordings of streams end like this, so with no declared length it is no proof of a loss.
  if (cutShort) warn(`the file may be truncated: it ends in the middle of a frame, at ${clockTime(seconds(count))}`);
}

/** Decodes MPEG audio, layers I to III, without the encoder's delay and padding. */
export async function* decodeMp3(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  const first = frameAt(file, start) as MpegFrame;
  if (start + first.size > file.size) throw truncated('it ends before its audio starts');
  const { soundStart, declared, lead, end } = readOpening(file, start, first);
  const { sampleRate, channelCount } = first;
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  let done = 0;
  for (const { frames, at } of batches(file, soundStart, first, declared, warn)) {
    const { channelData, samplesDecoded } = await callCodec(() => decoder.decode(Buffer.concat(frames)));
    // The decoder always gives two channels.
    const channels = cut(channelData.slice(0, channelCount), lead - done, end - done);
    yield { channels, sampleRate, duration: (declared * first.samples) / sampleRate, progress: at / file.size };
    done += samplesDecoded;
  }
}
