import type { BeatGrid } from '../../time/beat-grid.js';
import type { GridChange } from '../../time/grid-data.js';
import { TempoMap } from '../../time/tempo-map.js';
import { type ChartEntry, type ChartFile, type ChartNote, checkNoteCount, gridOfFile, noteOf } from '../chart-file.js';
import { bytesOf, checkCount, type MapBytes, TempoMapError } from '../file.js';
import { type ChartTiming, gridOf, positionsOf, signatureAt } from '../timing.js';
import { type Warn, warner } from '../warnings.js';
import { type MidiTrack, readMidiFile, type TempoEvents } from './events.js';

/** What is read of a `Midi` from @tonejs/midi, or of its JSON. */
export interface ParsedMidi {
  /** Its tempos and signatures, at ticks of which `ppq` make a quarter note. */
  readonly header: {
    readonly ppq: number;
    readonly tempos: readonly { readonly ticks: number; readonly bpm: number }[];
    readonly timeSignatures: readonly { readonly ticks: number; readonly timeSignature: readonly number[] }[];
  };
}

/** The standard's tempo until a file sets one. */
const USUAL_TEMPO = 120;
const PITCHES = 128;

/** The ms in a tick of a file that counts frames of film and not beats. The rate that it calls 29 is 29.97. */
function timecodeTick(division: number): number {
  const frames = 256 - (division >> 8);
  return 1000 / ((frames === 29 ? 30 / 1.001 : frames) * (division & 0xff));
}

/** Gives the beat of a tick. With a timecode a tick is a time, and the tempos lay the beats over it. */
function beatsOfTicks(division: number, tempos: TempoEvents['tempos']): (ticks: number) => number {
  if (division < 0x8000) return (ticks) => ticks / division;
  const tick = timecodeTick(division);
  const changes = [{ beat: 0, tempo: USUAL_TEMPO }];
  for (const [i, { ticks, bpm }] of tempos.entries()) {
    const ms = (ticks - (tempos[i - 1]?.ticks ?? 0)) * tick;
    changes.push({ beat: changes[i].beat + (ms * changes[i].tempo) / 60_000, tempo: bpm });
  }
  const map = new TempoMap({ changes });
  return (ticks) => map.beatAt(ticks * tick);
}

/** Of two events on one tick, the later in the file stands. */
function timingOf(tracks: readonly TempoEvents[], division: number, warn: Warn): ChartTiming {
  const byTick = (a: { ticks: number }, b: { ticks: number }): number => a.ticks - b.ticks;
  const tempos = tracks.flatMap((track) => track.tempos).sort(byTick);
  const signatures = tracks.flatMap((track) => track.timeSignatures).sort(byTick);
  checkCount(tempos.length + signatures.length);
  const wrong = tempos.find(({ bpm }) => !(bpm > 0 && bpm < Infinity));
  if (wrong) throw new TempoMapError(`The tempo at tick ${wrong.ticks} is ${wrong.bpm} BPM; correct it`);
  const beatOf = beatsOfTicks(division, tempos);
  const changes: GridChange[] = tempos[0]?.ticks === 0 ? [] : [{ beat: 0, tempo: USUAL_TEMPO }];
  for (const { ticks, bpm } of tempos) changes.push({ beat: beatOf(ticks), tempo: bpm });
  for (const { ticks, timeSignature } of signatures) {
    const [count, note] = timeSignature;
    changes.push(...signatureAt(beatOf(ticks), count, note, warn));
  }
  return { firstBeat: 0, changes };
}

/** Notes of one pitch that start together, as on two channels, are one note to play. */
function notesOf(track: MidiTrack, positionOf: (ticks: number) => number): ChartNote[] {
  checkNoteCount(track.notes.length);
  const longestLast = [...track.notes].sort((a, b) => a.end - b.end);
  const distinct = new Map(longestLast.map((note) => [note.ticks * PITCHES + note.pitch, note]));
  return Array.from(distinct.values(), ({ ticks, pitch, end }) => noteOf(positionOf(ticks), pitch, positionOf(end)));
}

/** Without `withNotes`, only a file of type 2 lists its charts: each of its tracks is a piece with its own tempos. */
export function readMidi(bytes: Uint8Array, withNotes: boolean, warn: Warn): ChartFile {
  const { format, division, tracks } = readMidiFile(bytes, withNotes, warn);
  // The first track's name is that of the piece, unless it is one instrument among several.
  const title = tracks.length === 1 || !tracks[0].notes.length ? tracks[0].name : '';
  const song = { title, artist: '', audio: '' };
  const shared = format === 2 && tracks.length > 1 ? undefined : (tell: Warn) => timingOf(tracks, division, tell);
  const charts = tracks.flatMap((track, i): ChartEntry[] => {
    const notes: ChartEntry['notes'] = (timing) => {
      const positionOfBeat = positionsOf(timing);
      const positionOf = (ticks: number): number =>
        division < 0x8000 ? positionOfBeat(ticks / division) : ticks * timecodeTick(division);
      return { notes: notesOf(track, positionOf), lanes: PITCHES };
    };
    const timing = shared ?? ((tell: Warn) => timingOf([track], division, tell));
    const info = { name: track.name || `Track ${i + 1}`, difficulty: '', mode: '' };
    return track.notes.length || !shared ? [{ info, song, timing, notes }] : [];
  });
  return { song, charts, timing: shared };
}

/**
 * The grid of a MIDI file: its tempos and time signatures, with beat 0 at position 0.
 *
 * @param file The bytes of a .mid or .rmi, or a `Midi` from `@tonejs/midi`.
 * @throws A {@link TempoMapError} if the file would give wrong times.
 */
export function gridFromMidi(file: MapBytes | ParsedMidi): BeatGrid {
  const warn = warner();
  const header = (file as ParsedMidi)?.header;
  if (!header) return gridOfFile(readMidi(bytesOf(file as MapBytes), false, warn), undefined, warn);
  if (header.ppq) return gridOf(timingOf([header], header.ppq, warn), warn);
  throw new TempoMapError("This Midi counts SMPTE frames, and has lost their length; pass the file's bytes instead");
}
