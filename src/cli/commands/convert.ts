import type { Command } from 'commander';
import { invalid } from '../../check/invalid.js';
import type { Signature, Timing } from '../../time/notation.js';
import { checkTempo, foldTempo, msPerBar, msPerBeat, msPerNote, type NoteOptions } from '../../time/tempo.js';
import { asUsage } from '../faults.js';
import { parseNumber } from '../input/numbers.js';
import { round } from '../output/round.js';
import { print, table } from '../terminal/print.js';
import { signatureOption, tempoOption } from './options.js';

interface Options extends NoteOptions {
  signature: Signature;
  minTempo?: number;
  maxTempo?: number;
  json?: boolean;
}

const USUAL_NOTES = ['1/1', '1/2', '1/4', '1/8', '1/16', '1/32'] as const;
const MS_PER_UNIT: Record<string, (amount: number) => number> = {
  ms: (ms) => ms,
  s: (seconds) => seconds * 1000,
  hz: (hertz) => 1000 / hertz,
};

const HELP = `
Examples:
  beatlock convert 128                  the lengths of a beat, a bar and the usual notes
  beatlock convert 128 1/8 --dotted     the length of one note
  beatlock convert 480ms                the tempo whose beat lasts this long
  beatlock convert 375ms 1/8 --dotted   the tempo at which this note lasts this long`;

/** Reads a tempo, or a length of time. `msAt60` is how long the note that lasts that time would last at 60 BPM. */
function parseTempo(value: string, msAt60: number): number {
  const [unit = ''] = /(bpm|ms|s|hz)$/.exec(value.trim().toLowerCase()) ?? [];
  const text = value.trim();
  const amount = parseNumber('the tempo or length', text.slice(0, text.length - unit.length));
  const tempo = MS_PER_UNIT[unit] ? (60 * msAt60) / MS_PER_UNIT[unit](amount) : amount;
  return checkTempo(MS_PER_UNIT[unit] ? `the tempo of ${value}` : 'the tempo', tempo);
}

/** Reads a note length, which scores and delay pedals mark as dotted with `.` or `d`, and as a triplet with `t`. */
function parseNote(typed: string, options: NoteOptions): { note: Timing } & NoteOptions {
  const [, note, mark] = /^(.*\/.*\d)([.dt]?)$/.exec(typed.replace(/\s/g, '').toLowerCase()) ?? [];
  if (!note) throw invalid('the note', "a note length such as '1/8', '1/8.' or '1/8t'", typed);
  return {
    note: note as Timing,
    dotted: options.dotted || /[.d]/.test(mark),
    triplet: options.triplet || mark === 't',
  };
}

function conversions(value: string, typedNote: string | undefined, options: Options) {
  const { signature, minTempo, maxTempo } = options;
  const { note, dotted, triplet } = parseNote(typedNote ?? '1/4', options);
  const bpm = parseTempo(value, msPerNote(60, note, { dotted, triplet }));
  // A range with one end given is at least an octave wide, and so holds some double or half of any tempo.
  const min = minTempo ?? Math.min(70, (maxTempo ?? Infinity) / 2);
  const max = maxTempo ?? Math.max(180, 2 * min);
  if (max < min) throw invalid('--max-tempo', `at least --min-tempo, which is ${min}`, max);
  const lengthOf = (of: Timing, kind?: NoteOptions): number => round(msPerNote(bpm, of, kind), 3);
  const notes = USUAL_NOTES.map((of) => ({
    note: of,
    ms: lengthOf(of),
    dottedMs: lengthOf(of, { dotted: true }),
    tripletMs: lengthOf(of, { triplet: true }),
  }));
  return {
    bpm: round(bpm, 3),
    msPerBeat: round(msPerBeat(bpm), 3),
    msPerBar: round(msPerBar(bpm, signature), 3),
    signature,
    halfTime: round(bpm / 2, 3),
    doubleTime: round(bpm * 2, 3),
    normalizedBpm: round(foldTempo(bpm, min, max), 3),
    minTempo: min,
    maxTempo: max,
    ...((typedNote || dotted || triplet) && { note, dotted, triplet, ms: lengthOf(note, { dotted, triplet }) }),
    notes,
  };
}

function describe(result: ReturnType<typeof conversions>): string {
  const { bpm, note, dotted, triplet, notes } = result;
  if (note) return `${dotted ? 'dotted ' : ''}${note}${triplet ? ' triplet' : ''} at ${bpm} BPM: ${result.ms} ms\n`;
  const overview = table([
    ['tempo', `${bpm} BPM`],
    ['beat', `${result.msPerBeat} ms`],
    [`bar of ${result.signature}`, `${result.msPerBar} ms`],
    ['half-time', `${result.halfTime} BPM`],
    ['double-time', `${result.doubleTime} BPM`],
    [`for ${result.minTempo} to ${result.maxTempo}`, `${result.normalizedBpm} BPM`],
  ]);
  const rows = notes.map((row) => Object.values(row).map(String));
  return `${overview}\n${table([['note', 'ms', 'dotted', 'triplet'], ...rows])}`;
}

export function addConvert(program: Command): void {
  program
    .command('convert')
    .description('convert between a tempo and the lengths of notes')
    .argument('<value>', 'a tempo, such as 128, or a length, such as 480ms, 0.5s or 2Hz')
    .argument('[note]', 'a note length, such as 1/8')
    .option('--dotted', 'the note is dotted')
    .option('--triplet', 'the note is a triplet')
    .addOption(signatureOption('the time signature of a bar').default('4/4'))
    .addOption(tempoOption('--min-tempo <bpm>', 'double the tempo until it is at least this (default: 70)'))
    .addOption(tempoOption('--max-tempo <bpm>', 'halve the tempo until it is at most this (default: 180)'))
    .option('--json', 'print JSON')
    .addHelpText('after', HELP)
    .action((value: string, note: string | undefined, options: Options) => {
      const result = asUsage(() => conversions(value, note, options));
      print(options.json ? `${JSON.stringify(result)}\n` : describe(result));
    });
}
