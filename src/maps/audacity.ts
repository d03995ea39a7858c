import { invalid, quote } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { BeatGrid } from '../time/beat-grid.js';
import { beatsPerBar, type Signature } from '../time/notation.js';
import { checkCount, linesOf, type MapText, parseNumber, readNumber, TempoMapError } from './file.js';

/** Options of `gridFromAudacity`. */
export interface AudacityOptions {
  /** What each label marks. Default `'beat'`, a quarter note. */
  every?: 'beat' | 'bar';
  /** Default: as the labels count, or else `'4/4'`. */
  signature?: Signature;
}

interface Label {
  readonly position: number;
  readonly text: string;
  readonly line: number;
}

/** Beats (ms) outside these lengths, 600 and 15 BPM, mean that the labels mark something else. */
const [SHORTEST, LONGEST] = [100, 4000];
/** Beats that differ by less than this share are in one tempo. */
const EVEN = 0.1;
/** '1', or beat 1 of a numbered bar such as '12.1', or a word for a bar line. */
const DOWNBEAT = /^(?:(?:\d+[.:])?1|downbeat|bar(?: ?\d+)?)$/i;

/** Audacity writes tabs. An editor may have made them spaces, and a spreadsheet semicolons or commas. */
function fieldsOf(text: string): string[] {
  const separator = [/\t/, /^[^\s]*;/, /^"?-?\d+\.\d*"?,|^\d+,\d+\.|^\d+,\d+,/].findIndex((sign) => sign.test(text));
  const fields = separator < 0 ? text.trim().split(/\s+/) : text.split('\t;,'[separator]);
  return fields.map((field) => field.trim().replace(/^"(.*)"$/, '$1'));
}

function readLabels(file: MapText): Label[] {
  const labels: Label[] = [];
  for (const [index, whole] of linesOf(file).entries()) {
    const text = whole.trimStart();
    // A line that starts with a backslash holds the frequencies of the label above. '#N/A' and its like are no
    // comments, but times that a spreadsheet has lost.
    if (/^(\\|#(?![A-Z/0]+[!?]|N\/A)|\/\/|[\s;,]*$)/.test(text)) continue;
    const [start, ...rest] = fieldsOf(text);
    if (!labels.length && /^(start|time)/i.test(start)) continue;
    const line = index + 1;
    const seconds = parseNumber("a label's start, in seconds,", start, line, -86_400, 86_400);
    // Audacity 1.2 wrote no end time, so a lone number is the text unless it is written like a time.
    const end = readNumber(rest[0] ?? '');
    const hasEnd = end >= seconds && (rest.length > 1 || end === seconds || /[.,]\d{3}/.test(rest[0]));
    const label = { position: Math.round(seconds * 1e6) / 1000, text: rest.slice(+hasEnd).join(' ').trim(), line };
    checkCount(labels.push(label), line);
  }
  return labels.sort((a, b) => a.position - b.position);
}

function checkGaps(labels: Label[], beatsEach: number, every: string): void {
  if (labels.length < 2) throw new TempoMapError(`A grid needs two labels or more, one on each ${every}`);
  for (const [i, { position, line, text }] of labels.slice(1).entries()) {
    const gap = position - labels[i].position;
    if (gap >= SHORTEST * beatsEach && gap <= LONGEST * beatsEach) continue;
    const [fault, cure] =
      gap < SHORTEST * beatsEach ? ['close', 'remove one'] : ['far apart', `put a label on each ${every}`];
    const where = `${quote(text)} is ${Math.round(gap)} ms after the label on line ${labels[i].line}`;
    throw new TempoMapError(`${where}, too ${fault} for ${every}s; ${cure}, or set the option every`, line);
  }
}

/** Throws if steady beats have a label too many or too few, which would put every later beat out by one. */
function checkSteady(labels: Label[]): void {
  const gap = (from: number, to = from + 1): number => labels[to]?.position - labels[from]?.position;
  const even = (...gaps: number[]): boolean => Math.max(...gaps) < Math.min(...gaps) * (1 + EVEN);
  for (const [i, { text, line }] of labels.entries()) {
    if (even(gap(i - 2), gap(i - 1, i + 1), gap(i + 1))) {
      throw new TempoMapError(
        `${quote(text)} lies between two beats; remove it, or export the beats' track alone`,
        line,
      );
    }
    if (even(gap(i - 2), gap(i - 1) / 2, gap(i))) {
      throw new TempoMapError(`the beat before ${quote(text)} has no label; add one`, line);
    }
  }
}

/** The grid through a label track exported from Audacity, with a label at the start of each beat or of each bar. */
export function gridFromAudacity(file: MapText, options: AudacityOptions = {}): BeatGrid {
  checkKeys('gridFromAudacity()', options, ['every', 'signature']);
  const { every = 'beat', signature } = options;
  if (every !== 'beat' && every !== 'bar') throw invalid('every', "'beat' or 'bar'", every);
  const barLength = beatsPerBar(signature);
  const all = readLabels(file);
  // Several label tracks are exported as one, so a bar's label may lie on a beat's.
  const labels = all.filter(({ position }, i) => !i || position - all[i - 1].position >= 1);
  checkGaps(labels, every === 'bar' ? barLength : 1, every);
  const positions = labels.map(({ position }) => position);
  if (every === 'bar') {
    const changes = positions.slice(1).map((end, bar) => ({
      beat: bar * barLength,
      tempo: (60_000 * barLength) / (end - positions[bar]),
      signature: bar ? undefined : signature,
    }));
    return BeatGrid.fromChanges(changes, { firstBeat: positions[0] });
  }
  checkSteady(labels);
  // A '1' that follows a '0' is only the second of a running count.
  const marked = all.filter(({ text }, i) => DOWNBEAT.test(text) && all[i - 1]?.text !== '0');
  const downbeats = marked.map(({ position }) => position).filter((each, i, list) => !i || each - list[i - 1] >= 1);
  if (downbeats.length === labels.length && !options.every) {
    throw new TempoMapError("every label reads as a bar line; set every: 'bar', or else every: 'beat'", labels[0].line);
  }
  return BeatGrid.fromBeats(positions, { downbeats, signature });
}
