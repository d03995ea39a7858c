// Standard MIDI files. The parsers on npm trust their input: they read a cut file as a short one, never return from a
// length that overflows, or pair notes in quadratic time.
import { textOfBytes } from '../../check/text.js';
import { ascii, checkCount, checkSize, TempoMapError } from '../file.js';
import type { Warn } from '../warnings.js';
import { integer, Reader, unwrap } from './reader.js';

const [NOTE_OFF, NOTE_ON, META] = [0x80, 0x90, 0xff];
const [PROGRAM_CHANGE, CHANNEL_PRESSURE] = [0xc0, 0xd0];
const [SYSTEM_EXCLUSIVE, ESCAPE] = [0xf0, 0xf7];
const [NAME, END_OF_TRACK, TEMPO, SIGNATURE] = [0x03, 0x2f, 0x51, 0x58];
/** The data bytes of the system messages that have any. They belong on a cable, but some recorders store them. */
const SYSTEM_BYTES: Record<number, number> = { 241: 1, 242: 2, 243: 1 };
/** The event that ends a track takes this many bytes, with no wait before it. */
const ENDING_BYTES = 4;
/** Old Macintosh files have a header of their own in front. */
const MAC_HEADER_BYTES = 128;

export interface MidiNote {
  readonly ticks: number;
  readonly pitch: number;
  /** The same as `ticks` if it is never let go. */
  end: number;
}

/** The tempos and signatures of a track or a file, in the shape that @tonejs/midi gives them. */
export interface TempoEvents {
  readonly tempos: readonly { readonly ticks: number; readonly bpm: number }[];
  readonly timeSignatures: readonly { readonly ticks: number; readonly timeSignature: readonly number[] }[];
}

export interface MidiTrack extends TempoEvents {
  name: string;
  readonly tempos: TempoEvents['tempos'][number][];
  readonly timeSignatures: TempoEvents['timeSignatures'][number][];
  /** Empty unless they were asked for. */
  readonly notes: MidiNote[];
}

export interface MidiFile {
  readonly format: number;
  /** Ticks in a quarter note, or from 0x8000 up a count of frames in a second and of ticks in a frame. */
  readonly division: number;
  readonly tracks: MidiTrack[];
}

/** An .rmi file holds the MIDI data inside a RIFF wrapper. */
const isWrapped = (bytes: Uint8Array): boolean => ascii(bytes) === 'RIFF' && ascii(bytes, 8) === 'RMID';
const isFromMac = (bytes: Uint8Array): boolean => bytes[0] === 0 && ascii(bytes, MAC_HEADER_BYTES) === 'MThd';

export const isMidi = (bytes: Uint8Array): boolean => ascii(bytes) === 'MThd' || isWrapped(bytes) || isFromMac(bytes);

/** The standard lets an event be longer than is known, and has the rest ignored. */
function readMeta(track: MidiTrack, ticks: number, type: number, data: Uint8Array, reader: Reader): void {
  if (type === NAME) track.name ||= textOfBytes(data.subarray(0, 200).filter(Boolean)).trim();
  if (type === TEMPO && data.length < 3) throw reader.damaged('has a malformed tempo');
  if (type === TEMPO) checkCount(track.tempos.push({ ticks, bpm: 60e6 / integer(data.subarray(0, 3)) }));
  // The rest says how a metronome clicks and how notes are printed, which moves nothing.
  if (type === SIGNATURE) checkCount(track.timeSignatures.push({ ticks, timeSignature: [data[0], 2 ** data[1]] }));
}

/** Reads events up to the end mark, or until `isOver` says that there are no more. */
function readTrack(reader: Reader, isOver: () => boolean, withNotes: boolean): MidiTrack {
  const track: MidiTrack = { name: '', tempos: [], timeSignatures: [], notes: [] };
  /** For each channel and pitch, its notes and how many of them have ended. The oldest ends first. */
  const sounding = new Map<number, { notes: MidiNote[]; ended: number }>();
  for (let ticks = 0, running = 0; !isOver(); ) {
    ticks += reader.quantity();
    const status = reader.byte();
    if (status === META) {
      const type = reader.byte();
      const data = reader.take(reader.quantity());
      if (type === END_OF_TRACK) break;
      readMeta(track, ticks, type, data, reader);
    } else if (status >= SYSTEM_EXCLUSIVE) {
      const statesLength = status === SYSTEM_EXCLUSIVE || status === ESCAPE;
      reader.skip(statesLength ? reader.quantity() : (SYSTEM_BYTES[status] ?? 0));
    } else {
      // A data byte in the place of a status repeats the last status.
      if (status >= 0x80) running = status;
      if (!running) throw reader.damaged('has an unknown event');
      const kind = running & 0xf0;
      const pitch = (status < 0x80 ? status : reader.byte()) & 0x7f;
      const velocity = kind === PROGRAM_CHANGE || kind === CHANNEL_PRESSURE ? 0 : reader.byte();
      if (!withNotes || (kind !== NOTE_ON && kind !== NOTE_OFF)) continue;
      const key = 128 * (running & 15) + pitch;
      const voice = sounding.get(key) ?? { notes: [], ended: 0 };
      sounding.set(key, voice);
      if (kind === NOTE_ON && velocity) {
        const note = { ticks, pitch, end: ticks };
        voice.notes.push(note);
        track.notes.push(note);
      } else if (voice.ended < voice.notes.length) voice.notes[voice.ended++].end = ticks;
    }
  }
  return track;
}

/** Reads the track whose events start where `file` is, and leaves `file` at the next chunk. */
function readChunk(file: Reader, bytes: Uint8Array, length: number, withNotes: boolean, warn: Warn): MidiTrack {
  const [start, end] = [file.at, file.at + length];
  if (end === bytes.length || /^[A-Za-z]{4}$/.test(ascii(bytes, end))) {
    file.skip(length);
    const reader = new Reader(bytes.subarray(0, end), start);
    return readTrack(reader, () => reader.at >= end, withNotes);
  }
  // No chunk follows where this one says that it ends, so the end mark is all to go by, if the file still has it.
  const lacksEnding = end > bytes.length && end - bytes.length <= ENDING_BYTES;
  const track = readTrack(file, () => file.at === end || (lacksEnding && file.at >= end - ENDING_BYTES), withNotes);
  if (file.at !== end) warn(`the track at byte ${start} is not of the length that it states; it was read to its end`);
  if (lacksEnding) file.at = bytes.length;
  return track;
}

export function readMidiFile(bytes: Uint8Array, withNotes: boolean, warn: Warn): MidiFile {
  checkSize(bytes.length);
  const file = new Reader(bytes, isFromMac(bytes) ? MAC_HEADER_BYTES : 0);
  if (isWrapped(bytes)) unwrap(file);
  if (ascii(bytes, file.at) !== 'MThd') {
    throw new TempoMapError("This is not a MIDI file, which would start with 'MThd'; check the file");
  }
  file.skip(4);
  const header = file.take(integer(file.take(4)));
  const [format, count, division] = [0, 2, 4].map((at) => integer(header.subarray(at, at + 2)));
  const isTimecode = division >= 0x8000;
  if (header.length < 6 || format > 2 || !count || !(isTimecode ? division & 0xff : division)) {
    throw file.damaged('has a malformed header');
  }
  const tracks: MidiTrack[] = [];
  while (tracks.length < count && (!tracks.length || file.at < bytes.length)) {
    const name = ascii(file.take(4));
    const length = integer(file.take(4));
    // The standard has readers pass over chunks that they do not know.
    if (name === 'MTrk') tracks.push(readChunk(file, bytes, length, withNotes, warn));
    else file.skip(length);
  }
  if (tracks.length < count)
    warn(`the file has ${tracks.length} of the ${count} tracks that it states; it may be cut short`);
  return { format, division, tracks };
}
