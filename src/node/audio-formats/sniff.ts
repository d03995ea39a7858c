import type { ByteFile } from './byte-file.js';
import { auEnd, aviEnd, coreAudioEnd, type EndCheck, wave64End, windowsMediaEnd } from './endings.js';
import { LONGEST_HEADER, readFrameHeader } from './flac-header.js';
import { afterId3 } from './id3.js';
import { findFrames, frameAt } from './mpeg-frames.js';

/** The formats that need no ffmpeg. */
export type BuiltIn = 'wav' | 'aiff' | 'flac' | 'ogg' | 'mp3';

/** What a file is. `what` is a description that can follow "this is". */
export type Identity =
  | { kind: BuiltIn; start: number }
  | { kind: 'other-audio'; what: string; start: number; checkEnd?: EndCheck }
  | { kind: 'not-audio'; what: string }
  | { kind: 'cut-short' | 'unknown' };

const BUILT_IN: [RegExp, BuiltIn][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, 'wav'],
  [/^FORM.{4}AIF[FC]/s, 'aiff'],
  [/^fLaC/, 'flac'],
  [/^OggS/, 'ogg'],
];
const NOT_AUDIO: [RegExp, string][] = [
  [/^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP|.{4}ftyp(heic|avif))/s, 'a picture'],
  [/^%PDF/, 'a PDF document'],
  [/^MThd/, 'a MIDI file, which holds notes'],
];
const OTHER_AUDIO: [RegExp, string, EndCheck?][] = [
  [/^.{4}ftyp/s, 'an MP4, M4A or MOV file'],
  [/^.E\xdf\xa3/s, 'a WebM or Matroska file'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'an AAC file'],
  [/^0&\xb2u/, 'a Windows Media file', windowsMediaEnd],
  [/^RIFF.{4}AVI /s, 'an AVI file', aviEnd],
  [/^caff\0/, 'a Core Audio file', coreAudioEnd],
  [/^riff\.\x91/, 'a Wave64 file', wave64End],
  [/^\.snd/, 'an AU file', auEnd],
  [/^\vw/, 'an AC-3 file'],
  [/^wvpk/, 'a WavPack file'],
  [/^\0\0.\xba/s, 'an MPEG video'],
];
/** How far into a file its first MP3 frame may be. Taggers leave padding, and recordings start in mid-frame. */
const MP3_SEARCH_BYTES = 1 << 18;

function isText(bytes: Buffer): boolean {
  const isControl = (byte: number): boolean => byte < 32 && ![9, 10, 13].includes(byte);
  // In UTF-16 every second byte of plain letters is 0.
  const isWide = ['fffe', 'feff'].includes(bytes.toString('hex', 0, 2));
  return !bytes.some((byte) => isControl(byte) && !(isWide && byte === 0));
}

/** Tells a file's format from its contents, since its name may be wrong. */
export function identify(file: ByteFile): Identity {
  const start = afterId3(file, 0);
  const opening = file.text(start, 16);
  const match = <Row extends [RegExp, ...unknown[]]>(table: Row[]) => table.find(([pattern]) => pattern.test(opening));
  const [builtIn, notAudio, otherAudio] = [match(BUILT_IN), match(NOT_AUDIO), match(OTHER_AUDIO)];
  if (builtIn) return { kind: builtIn[1], start };
  if (readFrameHeader(file.read(start, LONGEST_HEADER))) return { kind: 'flac', start };
  if (notAudio) return { kind: 'not-audio', what: notAudio[1] };
  if (otherAudio) return { kind: 'other-audio', what: otherAudio[1], start, checkEnd: otherAudio[2] };
  if (!file.size) return { kind: 'not-audio', what: 'an empty file' };
  if (opening.length < 12 && (start || /^(RIFF|FORM)/.test(opening))) return { kind: 'cut-short' };
  const frames = findFrames(file, start, start + MP3_SEARCH_BYTES);
  if (frames !== undefined) return { kind: 'mp3', start: frames };
  // Too short for a run of frames. The mark that opens UTF-16 text reads as a header of layer I.
  if (frameAt(file, start)?.layer === 3) return { kind: 'mp3', start };
  return isText(file.read(start, 1024)) ? { kind: 'not-audio', what: 'text' } : { kind: 'unknown' };
}
