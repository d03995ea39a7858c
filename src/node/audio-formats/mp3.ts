import { alike, type MpegFrame } from '../../loading/mpeg-frame.js';
import { clockTime } from '../clock-time.js';
import type { ByteFile } from './byte-file.js';
import { type Block, cut, damaged, endsEarly, rateChange, skipped, truncated, type Warn } from './decoder.js';
import { afterId3 } from './id3.js';
import { readSongBounds } from './mp3-bounds.js';
import { MpegCodec } from './mpeg-codec.js';
import { findFrames, frameAt } from './mpeg-frames.js';

const FRAMES_A_BLOCK = 56;

/** The whole frames from `start`, and where each is. Tags and anything else between or after them are passed over. */
function* framesOf(file: ByteFile, start: number, first: MpegFrame, declared: number, warn: Warn) {
  let [at, count, cutShort, hasGaps] = [start, 0, false, false];
  const seconds = (frameCount: number): number => (frameCount * first.samples) / first.sampleRate;
  while (at < file.size) {
    const frame = frameAt(file, at);
    if (frame && alike(first, frame)) {
      cutShort = at + frame.size > file.size;
      if (cutShort) break;
      yield { frame, at };
      at += frame.size;
      count++;
      continue;
    }
    const afterTags = afterId3(file, file.text(at, 3) === 'TAG' ? at + 128 : at);
    const next = findFrames(file, afterTags, file.size);
    if (next === undefined) break;
    const resumed = frameAt(file, next) as MpegFrame;
    if (resumed.sampleRate !== first.sampleRate) throw rateChange(first.sampleRate, resumed.sampleRate, seconds(count));
    if (resumed.layer !== first.layer) throw damaged(`it turns from layer ${first.layer} to ${resumed.layer} part-way`);
    hasGaps ||= next > afterTags;
    if (next > afterTags) warn(skipped('bytes that are not audio', seconds(count)));
    // Chromium loses the frame after a tag or a gap, and everything later must fall where it does there.
    at = next + resumed.size;
  }
  // Some encoders count the information frame too.
  const isShort = count < (cutShort ? declared : declared - 1);
  if (isShort && (cutShort || !hasGaps)) throw endsEarly(seconds(count), seconds(declared));
  if (isShort) warn(`the file is damaged: ${declared - count} of its ${declared} frames are missing`);
  if (cutShort && !count) throw truncated('it ends before its audio starts');
  // Recordings of streams end like this, so with no declared length it is no proof of a loss.
  if (cutShort) warn(`the file may be truncated: it ends in the middle of a frame, at ${clockTime(seconds(count))}`);
}

/** Decodes MPEG audio, layers I to III, without the encoder's delay and padding. */
export async function* decodeMp3(file: ByteFile, start: number, warn: Warn): AsyncGenerator<Block> {
  const first = frameAt(file, start) as MpegFrame;
  if (start + first.size > file.size) throw truncated('it ends before its audio starts');
  const { soundStart, declared, lead, end } = readSongBounds(file, start, first);
  const { sampleRate, channelCount, samples } = first;
  const codec = new MpegCodec();
  const channels = Array.from({ length: channelCount }, () => new Float32Array(FRAMES_A_BLOCK * samples));
  let [done, filled, progress] = [0, 0, 0];
  const takeBlock = (): Block => {
    const kept = cut(channels, lead - done, Math.min(filled, end - done));
    done += filled;
    filled = 0;
    return { channels: kept, sampleRate, duration: (declared * samples) / sampleRate, progress, isFinite: true };
  };
  try {
    for (const { frame, at } of framesOf(file, soundStart, first, declared, warn)) {
      codec.decode(file.read(at, frame.size), frame, channels, filled);
      filled += samples;
      progress = at / file.size;
      if (filled === channels[0].length) yield takeBlock();
    }
  } finally {
    // Also what came before a fault.
    if (filled) yield takeBlock();
  }
}
