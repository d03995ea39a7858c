import { NOTE_COUNT } from './notes.js';

/** A window on the spectrum: MIDI notes, both included, and levels. */
export interface Bounds {
  from: number;
  to: number;
  low: number;
  high: number;
}

/** The number of each measurement in a template. */
const STRONGEST_NOTE = 0;
const WEAKEST_NOTE = 1;
const MEAN_NOTE = 2;
const STRONGEST_LEVEL = 3;
const MEAN_LEVEL = 4;
const MEAN_PITCH = 5;
const MEAN_OCTAVE = 6;
const AREA = 7;
export const LOW_THRESHOLD = 8;
export const HIGH_THRESHOLD = 9;
export const MEASUREMENTS = 10;

/** Writes measurements 0 to 7. With no note in the window, levels are 0 and pitches stay as they were. */
export function measure(notes: Float32Array, { from, to, low, high }: Bounds, into: Float64Array): void {
  let count = 0;
  let strongest = -1;
  let weakest = -1;
  let total = 0;
  let names = 0;
  let pitches = 0;
  let octaves = 0;
  for (let note = from; note <= to && note < NOTE_COUNT; note++) {
    if (notes[note] <= low) continue;
    if (!count++) strongest = weakest = note;
    if (notes[note] > notes[strongest]) strongest = note;
    if (notes[note] < notes[weakest]) weakest = note;
    // Adaptive thresholds may meet, and then whatever passes them counts in full.
    const weight = notes[note] >= high ? 1 : (notes[note] - low) / (high - low);
    total += weight;
    names += weight * (note % 12);
    pitches += weight * (note - from);
    octaves += weight * (Math.floor(note / 12) - Math.floor(from / 12));
  }
  into[STRONGEST_LEVEL] = into[MEAN_LEVEL] = into[AREA] = 0;
  if (!count) return;
  into[STRONGEST_NOTE] = (strongest % 12) / 12;
  into[WEAKEST_NOTE] = (weakest % 12) / 12;
  into[MEAN_NOTE] = names / total / 12;
  into[STRONGEST_LEVEL] = notes[strongest] >= high ? 1 : (notes[strongest] - low) / (high - low);
  into[MEAN_LEVEL] = total / count;
  into[MEAN_PITCH] = pitches / total / (to - from || 1);
  into[MEAN_OCTAVE] = octaves / total / (Math.floor(to / 12) - Math.floor(from / 12) || 1);
  into[AREA] = total / (to - from + 1);
}
