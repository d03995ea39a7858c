import { encodingOf } from '../check/text.js';
import type { ChartFile } from './chart-file.js';
import { readCloneHero } from './clone-hero.js';
import { ascii, bytesOf, checkArchiveSize, checkSize, type MapText, TempoMapError, textOf } from './file.js';
import { looksLikeLabels } from './labels/audacity.js';
import { isMidi } from './midi/events.js';
import { readMidi } from './midi/midi.js';
import { readOsu } from './osu/osu.js';
import { readStepMania } from './stepmania/stepmania.js';
import type { Warn } from './warnings.js';

/** A file of charts, or the text of one that holds only beats. */
export type Opened = ChartFile | { readonly kind: 'a stored grid' | 'a label track'; readonly text: string };

const KNOWN = '.sm, .ssc, .osu, .osz, .chart, MIDI, Audacity labels or a stored grid';

const isArchive = (bytes: Uint8Array): boolean => ['PK\x03\x04', 'PK\x05\x06'].includes(ascii(bytes));

function openOne(contents: MapText, withNotes: boolean, warn: Warn): Opened {
  if (typeof contents !== 'string' && isMidi(bytesOf(contents))) return readMidi(bytesOf(contents), withNotes, warn);
  const text = textOf(contents);
  // Timing is all in ASCII, so the guess matters only to one who wants the names.
  if (withNotes && typeof contents !== 'string' && encodingOf(bytesOf(contents)) === 'windows-1252') {
    warn('the file is not in UTF-8, so its names were read as Western European; if they look wrong, save it as UTF-8');
  }
  if (!text.trim()) throw new TempoMapError('The file is empty; export it again');
  if (text.trimStart().startsWith('{')) return { kind: 'a stored grid', text };
  if (/^[ \t]*(osu file format|\[TimingPoints\])/im.test(text)) return readOsu(text);
  if (/^[ \t]*\[(SyncTrack\]|Song\][ \t\r\n]{0,99}\{)/im.test(text)) return readCloneHero(text);
  if (/#(BPMS|OFFSET|NOTES)[ \t]*:/i.test(text)) return readStepMania(text);
  if (looksLikeLabels(text)) return { kind: 'a label track', text };
  throw unknownFormat();
}

export const unknownFormat = (): Error =>
  new TempoMapError(`This is an unknown format, not a tempo map or a chart; expected ${KNOWN}`);

/** Tells a file's format from its contents, and reads as much as lists its charts. */
export async function open(file: MapText | Blob, withNotes: boolean, warn: Warn): Promise<Opened> {
  let contents = file as MapText;
  const blob = file as Blob;
  if (typeof blob?.arrayBuffer === 'function') {
    // The size is checked first, so that a film chosen by mistake is not read into memory.
    // A fetch's Response has no size to go by.
    const opening = blob.size ? new Uint8Array(await blob.slice(0, 4).arrayBuffer()) : undefined;
    if (opening && isArchive(opening)) checkArchiveSize(blob.size);
    else if (opening) checkSize(blob.size);
    contents = await blob.arrayBuffer();
  }
  if (typeof contents === 'string' || !isArchive(bytesOf(contents))) return openOne(contents, withNotes, warn);
  checkArchiveSize(contents.byteLength);
  const { readArchive } = await import('./archive.js');
  const readInner = (inner: Uint8Array): ChartFile => {
    const opened = openOne(inner, true, warn);
    if ('kind' in opened) throw unknownFormat();
    return opened;
  };
  return readArchive(bytesOf(contents), readInner, warn);
}
