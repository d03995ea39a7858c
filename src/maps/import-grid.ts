import { checkKeys } from '../check/keys.js';
import { BeatGrid } from '../time/beat-grid.js';
import { type AudacityOptions, gridFromAudacity } from './audacity.js';
import { isMidi } from './conductor.js';
import { bytesOf, checkSize, type MapText, onLine, TempoMapError, textOf } from './file.js';
import { gridFromMidi } from './midi.js';
import { gridFromOsu } from './osu.js';
import { gridFromStepMania, type StepManiaOptions } from './stepmania.js';

/** Options of `importGrid`. Each applies to its own format, and is ignored for the others. */
export interface ImportOptions extends StepManiaOptions, AudacityOptions {}

/** The grid of a file in any of the formats of this module, or of a stored grid. The contents tell which it is. */
export async function importGrid(file: MapText | Blob, options: ImportOptions = {}): Promise<BeatGrid> {
  checkKeys('importGrid()', options, ['chart', 'every', 'signature']);
  const { chart, ...labels } = options;
  let contents = file as MapText;
  if ((file as Blob)?.arrayBuffer) {
    checkSize((file as Blob).size);
    contents = await (file as Blob).arrayBuffer();
  }
  if (typeof contents !== 'string') {
    const bytes = bytesOf(contents);
    if (isMidi(bytes)) return gridFromMidi(bytes);
    if (String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04') {
      throw new TempoMapError('This is an archive, such as an .osz; unzip it and choose a file from inside');
    }
  }
  const text = textOf(contents);
  if (!text.trim()) throw new TempoMapError('The file is empty; export it again');
  if (text.trimStart().startsWith('{')) return onLine(undefined, () => BeatGrid.fromJSON(text));
  if (/^[ \t]*(osu file format|\[TimingPoints\])/im.test(text)) return gridFromOsu(text);
  if (/#(BPMS|OFFSET|NOTES)[ \t]*:/i.test(text)) return gridFromStepMania(text, { chart });
  if (/^[ \t]*"?-?\d/m.test(text)) return gridFromAudacity(text, labels);
  throw new TempoMapError('This is not a tempo map; expected .sm, .ssc, .osu, MIDI, Audacity labels or a stored grid');
}
