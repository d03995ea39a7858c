// @tonejs/midi trusts its input: it reads a cut file as a short one, never returns from a length that overflows, and
// pairs notes in quadratic time. So it is given a checked copy with nothing but the tempos and signatures.
import { checkCount, TempoMapError } from './file.js';

const [META, TEMPO, SIGNATURE, END_OF_TRACK] = [0xff, 0x51, 0x58, 0x2f];
/** The longest wait between two events that the format can write. */
const MAX_DELTA = 2 ** 28 - 1;

const ascii = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
const integer = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** Where the MIDI data starts, or -1. An .rmi file holds it inside a RIFF wrapper. */
export function midiStart(bytes: Uint8Array): number {
  const at = ascii(bytes, 0) === 'RIFF' && ascii(bytes, 8) === 'RMID' ? 20 : 0;
  return ascii(bytes, at) === 'MThd' ? at : -1;
}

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
      const whole = type === TEMPO ? data.length === 3 : (data.length === 2 || data.length === 4) && data[1] < 31;
      if (!whole || ticks > MAX_DELTA) throw reader.damaged('has a malformed tempo or signature');
      checkCount(kept.push({ ticks, bytes: [META, type, data.length, ...data] }));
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
  const start = midiStart(bytes);
  if (start < 0) throw new TempoMapError("This is not a MIDI file, which would start with 'MThd'; check the file");
  const file = new Reader(bytes, start + 4);
  const header = file.take(integer(file.take(4)));
  const [format, tracks, division] = [0, 2, 4].map((at) => integer(header.subarray(at, at + 2)));
  if (header.length < 6 || !tracks || !division) throw file.damaged('has a malformed header');
  if (format > 2 || (format === 2 && tracks > 1)) {
    throw new TempoMapError(`A MIDI file of type ${format} has no single timeline; export it as type 0 or 1`);
  }
  if (division >= 0x8000) {
    throw new TempoMapError('This MIDI file counts SMPTE frames and not beats; export it with ticks per quarter note');
  }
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
