// @tonejs/midi trusts its input: it reads a cut file as a short one, never returns from a length that overflows, and
// pairs notes in quadratic time. So it is given a checked copy with nothing but the tempos and signatures.
import { checkCount, TempoMapError } from './file.js';

const [META, TEMPO, SIGNATURE, END_OF_TRACK] = [0xff, 0x51, 0x58, 0x2f];
/** The longest wait between two events that the format can write. */
const MAX_DELTA = 2 ** 28 - 1;
/** The thirty-second notes to a quarter note that a signature may state. Some programs leave the field at 0. */
const PLAIN_QUARTERS = [8, 0];

const ascii = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
const integer = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** An .rmi file holds the MIDI data inside a RIFF wrapper. */
const isWrapped = (bytes: Uint8Array): boolean => ascii(bytes, 0) === 'RIFF' && ascii(bytes, 8) === 'RMID';

export const isMidi = (bytes: Uint8Array): boolean => isWrapped(bytes) || ascii(bytes, 0) === 'MThd';

export const timecodeError = (): Error =>
  new TempoMapError('This MIDI file counts SMPTE frames and not beats; export it with ticks per quarter note');

class Reader {
  readonly #bytes: Uint8Array;
  at: number;

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes;
    this.at = at;
  }

  damaged(what: string): Error {
    return new TempoMapError(`The MIDI file ${what} at byte ${this.at}; export it again`);
  }

  skip(count: number): void {
    if (this.at + count > this.#bytes.length) throw this.damaged('is cut short');
    this.at += count;
  }

  take(count: number): Uint8Array {
    this.skip(count);
    return this.#bytes.subarray(this.at - count, this.at);
  }

  byte(): number {
    this.skip(1);
    return this.#bytes[this.at - 1];
  }

  /** A number of one to four bytes, seven bits in each. */
  quantity(): number {
    for (let value = 0, count = 0; count < 4; count++) {
      const byte = this.byte();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.damaged('has an overlong number');
  }
}

/** Moves a reader from the start of an .rmi file to the contents of its `data` chunk. */
function unwrap(file: Reader): void {
  file.skip(12);
  for (;;) {
    const name = ascii(file.take(4), 0);
    const length = integer(Uint8Array.from(file.take(4)).reverse());
    if (name === 'data') return;
    file.skip(length + (length % 2));
  }
}

/** The part of a tempo or signature that is known. The standard lets an event be longer, and has the rest ignored. */
function knownPart(type: number, data: Uint8Array, reader: Reader): number[] {
  if (type === TEMPO && data.length >= 3) return [...data.subarray(0, 3)];
  const [count, power, click = 24, quarter = 8] = data;
  if (type === TEMPO || !(power < 31)) throw reader.damaged('has a malformed tempo or signature');
  if (PLAIN_QUARTERS.includes(quarter)) return [count, power, click, quarter];
  throw new TempoMapError(
    `The signature at byte ${reader.at} writes a quarter note as ${quarter} thirty-second notes; export the file ` +
      'with 8, or pass a Midi from @tonejs/midi, which ignores this',
  );
}

interface Kept {
  readonly ticks: number;
  readonly bytes: number[];
}

function readTrack(reader: Reader, end: number, kept: Kept[]): void {
  for (let ticks = 0, running = 0; reader.at < end; ) {
    ticks += reader.quantity();
    const status = reader.byte();
    if (status === META) {
      const type = reader.byte();
      const data = reader.take(reader.quantity());
      if (type === END_OF_TRACK) return;
      if (type !== TEMPO && type !== SIGNATURE) continue;
      if (ticks > MAX_DELTA) throw reader.damaged(`runs past tick ${MAX_DELTA}`);
      const known = knownPart(type, data, reader);
      checkCount(kept.push({ ticks, bytes: [META, type, known.length, ...known] }));
    } else if (status === 0xf0 || status === 0xf7) reader.skip(reader.quantity());
    else {
      // A data byte in the place of a status repeats the last status.
      if (status >= 0x80) running = status;
      if (!running || running > 0xf0) throw reader.damaged('has an unknown event');
      reader.skip((running >= 0xc0 && running < 0xe0 ? 1 : 2) - +(status < 0x80));
    }
  }
}

function write(events: Kept[], division: Uint8Array): Uint8Array {
  const track = events.flatMap(({ ticks, bytes }, i) => {
    const delta = ticks - (events[i - 1]?.ticks ?? 0);
    return [...[21, 14, 7].map((shift) => ((delta >> shift) & 0x7f) | 0x80), delta & 0x7f, ...bytes];
  });
  track.push(0, META, END_OF_TRACK, 0);
  const chunk = (name: string, data: number[]): number[] =>
    [...new TextEncoder().encode(name), ...[24, 16, 8, 0].map((shift) => (data.length >> shift) & 0xff)].concat(data);
  return Uint8Array.from(chunk('MThd', [0, 0, 0, 1, ...division]).concat(chunk('MTrk', track)));
}

/** A MIDI file of one track, with the tempos and signatures from all the tracks of this one. */
export function conductorOf(bytes: Uint8Array): Uint8Array {
  const file = new Reader(bytes, 0);
  if (isWrapped(bytes)) unwrap(file);
  if (ascii(bytes, file.at) !== 'MThd') {
    throw new TempoMapError("This is not a MIDI file, which would start with 'MThd'; check the file");
  }
  file.skip(4);
  const header = file.take(integer(file.take(4)));
  const [format, tracks, division] = [0, 2, 4].map((at) => integer(header.subarray(at, at + 2)));
  if (header.length < 6 || !tracks || !division) throw file.damaged('has a malformed header');
  if (format > 2 || (format === 2 && tracks > 1)) {
    throw new TempoMapError(`A MIDI file of type ${format} has no single timeline; export it as type 0 or 1`);
  }
  if (division >= 0x8000) throw timecodeError();
  const kept: Kept[] = [];
  for (let read = 0; read < tracks; ) {
    const name = ascii(file.take(4), 0);
    const length = integer(file.take(4));
    const from = file.at;
    file.skip(length);
    // The standard has readers pass over chunks that they do not know.
    if (name !== 'MTrk') continue;
    readTrack(new Reader(bytes.subarray(0, file.at), from), file.at, kept);
    read++;
  }
  kept.sort((a, b) => a.ticks - b.ticks);
  return write(kept, header.subarray(4, 6));
}
