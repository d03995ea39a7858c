import { invalid, quote } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { BeatGrid } from '../../time/beat-grid.js';
import { beatsPerBar, type Signature } from '../../time/notation.js';
import { checkCount, linesOf, type MapText, parseNumber, readNumber, TempoMapError } from '../file.js';
import { gridOf } from '../timing.js';
import { type Warn, warner } from '../warnings.js';
import { checkGaps, checkSteady, type Label } from './gaps.js';
import { type Meaning, meaningsOf } from './meanings.js';

/** Options of `gridFromAudacity`. */
export interface AudacityOptions {
  /** What each label marks. Default `'beat'`, a quarter note. */
  every?: 'beat' | 'bar';
  /** Default: as the labels count, or else `'4/4'`. */
  signature?: Signature;
  /** Told of each part of the file that was passed over. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

/**
 * A line that starts with a backslash holds the frequencies of the label above. '#N/A' and its like are no comments,
 * but times that a spreadsheet has lost.
 */
const NO_LABEL = /^(\\|#(?![A-Z/0]+[!?]|N\/A)|\/\/|```|[\s;,]*$)/;

/** Whether most of a text's opening lines start with a time, as labels do. */
export function looksLikeLabels(text: string): boolean {
  const lines = text
    .slice(0, 20_000)
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => !NO_LABEL.test(line));
  const timed = lines.filter((line) =>
    /^"?[-−+]?\d[\d.,]*(e[-+]?\d+)?"?($|[\s;,](?!\s*=))/i.test(line.normalize('NFKC')),
  );
  return timed.length > 0 && timed.length >= lines.length / 2;
}

/** Audacity writes tabs, but a spreadsheet may have made them semicolons or commas. Each shows by a pattern in the line. */
const SEPARATORS = [
  { separator: '\t', sign: /\t/ },
  { separator: ';', sign: /^[^\s]*;/ },
  { separator: ',', sign: /^"?-?\d+\.\d*"?,|^\d+,\d+\.|^\d+,\d+,/ },
];

/** The fields of a line. If it has none of the separators, an editor has turned its tabs into spaces. */
function fieldsOf(text: string): string[] {
  const found = SEPARATORS.find(({ sign }) => sign.test(text));
  const fields = found ? text.split(found.separator) : text.trim().split(/\s+/);
  return fields.map((field) => field.trim().replace(/^"(.*)"$/, '$1'));
}

function readLabels(file: MapText, warn: Warn): Label[] {
  const labels: Omit<Label, keyof Meaning>[] = [];
  for (const [index, whole] of linesOf(file).entries()) {
    const text = whole.trimStart();
    if (NO_LABEL.test(text)) continue;
    const [start, ...rest] = fieldsOf(text);
    if (!labels.length && /^(start|time)/i.test(start)) continue;
    const line = index + 1;
    // A row that has lost its start still has its end, which a title has not.
    if (!labels.length && /^\p{L}/u.test(start) && Number.isNaN(readNumber(rest[0] ?? ''))) {
      warn(`passed over ${quote(text.trim())} as a title`, line);
      continue;
    }
    const seconds = parseNumber("a label's start, in seconds,", start, line, -86_400, 86_400);
    // Audacity 1.2 wrote no end time, so a lone number is the text unless it is written like a time.
    const end = readNumber(rest[0] ?? '');
    const hasEnd = end >= seconds && (rest.length > 1 || end === seconds || /[.,]\d{3}/.test(rest[0]));
    const words = hasEnd ? rest.slice(1) : rest;
    const label = { position: Math.round(seconds * 1e6) / 1000, text: words.join(' ').trim(), line };
    checkCount(labels.push(label), line);
  }
  labels.sort((a, b) => a.position - b.position);
  const meanings = meaningsOf(labels.map(({ text }) => text));
  return labels.map((label, i) => ({ ...label, ...meanings[i] }));
}

/** Several label tracks are exported as one, so a bar's label may lie on a beat's. They count as one label. */
function merged(all: readonly Label[]): Label[] {
  const labels: Label[] = [];
  for (const [i, label] of all.entries()) {
    const same = i && label.position - all[i - 1].position < 1 ? labels.pop() : undefined;
    const fuller = same && (same.count !== undefined || !label.isBeat) ? same : label;
    labels.push(same ? { ...fuller, position: same.position, isDownbeat: same.isDownbeat || label.isDownbeat } : label);
  }
  return labels;
}

/**
 * The grid through a label track exported from Audacity, with a label at the start of each beat or of each bar.
 *
 * @throws A {@link TempoMapError} if the file would give wrong times.
 */
export function gridFromAudacity(file: MapText, options: AudacityOptions = {}): BeatGrid {
  checkKeys('gridFromAudacity()', options, ['every', 'signature', 'onWarning']);
  const { every = 'beat', signature } = options;
  if (every !== 'beat' && every !== 'bar') throw invalid('every', "'beat' or 'bar'", every);
  const barLength = beatsPerBar(signature);
  const warn = warner(options);
  const labels = merged(readLabels(file, warn));
  checkGaps(labels, every === 'bar' ? barLength : 1, every, warn);
  const positions = labels.map(({ position }) => position);
  if (every === 'bar') {
    const changes = positions.slice(1).map((end, bar) => ({
      beat: bar * barLength,
      tempo: (60_000 * barLength) / (end - positions[bar]),
      signature: bar ? undefined : signature,
    }));
    return gridOf({ firstBeat: positions[0], changes }, warn);
  }
  checkSteady(labels, warn);
  const downbeats = labels.filter(({ isDownbeat }) => isDownbeat).map(({ position }) => position);
  const words = new Set(labels.filter(({ count }) => count === undefined).map(({ text }) => text));
  if (!downbeats.length && words.size > 1) {
    warn("the labels differ, but none reads as a bar line, such as '1' or 'db'; the first was taken for one");
  }
  const strangers = labels.filter(({ isBeat }) => !isBeat);
  if (downbeats.length && strangers.length && strangers.length < labels.length / 4) {
    warn(
      `${quote(strangers[0].text)} reads as neither a beat nor a bar line, and was taken for a beat`,
      strangers[0].line,
    );
  }
  if (downbeats.length === labels.length && !options.every) {
    throw new TempoMapError("every label reads as a bar line; set every: 'bar', or else every: 'beat'", labels[0].line);
  }
  return BeatGrid.fromBeats(positions, { downbeats, signature });
}
