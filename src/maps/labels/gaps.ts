// A label too many or too few would put every later beat out by one. But music that people play has pauses and sudden
// turns, so an odd gap is held against a track only where the labels' own texts do not answer for it.
import { quote } from '../../check/invalid.js';
import { median } from '../../time/median.js';
import { TempoMapError } from '../file.js';
import type { Warn } from '../warnings.js';
import type { Meaning } from './meanings.js';

export interface Label extends Meaning {
  readonly position: number;
  readonly text: string;
  readonly line: number;
}

/** Beats (ms) outside these lengths, 600 and 15 BPM, mean that labels with no counts mark something else. */
const [SHORTEST, LONGEST] = [100, 4000];
/** Beats that differ by less than this share are in one tempo. */
const EVEN = 0.1;

/** For each label, how many labels its bar has, and how many the bars on either side have. A part bar has NaN. */
function barsOf(labels: readonly Label[]): { length: number; beside: number[] }[] {
  const starts = labels.flatMap(({ isDownbeat }, i) => (isDownbeat ? i : []));
  const lengthOf = (bar: number): number => starts[bar + 1] - starts[bar];
  let bar = -1;
  return labels.map(({ isDownbeat }) => {
    if (isDownbeat) bar++;
    return { length: lengthOf(bar), beside: [lengthOf(bar - 1), lengthOf(bar + 1)].filter(Boolean) };
  });
}

/**
 * Returns a test of whether the labels' texts explain an odd gap after the label at `i`. `wrongBy` is what is
 * suspected: -1 for a missing label, and 1 for a spare one.
 *
 * Counts explain it if they follow on. Bar lines explain it unless adding or removing a label would make the bar as
 * long as its neighbours.
 */
function gapTestOf(labels: readonly Label[]): (i: number, wrongBy: number) => boolean {
  const bars = barsOf(labels);
  return (i, wrongBy) => {
    const [label, next, { length, beside }] = [labels[i], labels[i + 1], bars[i]];
    if (label.count !== undefined && next.count !== undefined && !next.isDownbeat)
      return next.count === label.count + 1;
    if (label.bar !== undefined && next.bar !== undefined && next.bar !== label.bar + 1) return false;
    if (beside.includes(length)) return true;
    const size = label.count ?? length;
    return label.isBeat && next.isBeat && (beside.includes(size) || !beside.includes(size - wrongBy));
  };
}

export function checkGaps(labels: readonly Label[], beatsEach: number, every: string, warn: Warn): void {
  if (labels.length < 2) throw new TempoMapError(`A grid needs two labels or more, one on each ${every}`);
  const gaps = labels.slice(1).map(({ position }, i) => (position - labels[i].position) / beatsEach);
  const usual = median(gaps);
  // Numbered sections count on too, but are no beats even of the slowest music.
  const arePlausible = usual >= SHORTEST && usual <= 2 * LONGEST;
  const isExplained = gapTestOf(labels);
  for (const [i, gap] of gaps.entries()) {
    if (gap >= SHORTEST && gap <= LONGEST) continue;
    if (arePlausible && isExplained(i, gap < SHORTEST ? 1 : -1)) continue;
    const { text, line } = labels[i + 1];
    const [fault, cure] = gap < SHORTEST ? ['close', 'remove one'] : ['far apart', `put a label on each ${every}`];
    const where = `${quote(text)} is ${Math.round(gap * beatsEach)} ms after the label on line ${labels[i].line}`;
    const areUncountedBeats = [labels[i], labels[i + 1]].every(({ isBeat, count }) => isBeat && count === undefined);
    if (arePlausible && areUncountedBeats) warn(`${where}, in a bar of an odd length; check it`, line);
    else throw new TempoMapError(`${where}, too ${fault} for ${every}s; ${cure}, or set the option every`, line);
  }
}

/** Throws if steady beats have a label too many or too few. */
export function checkSteady(labels: readonly Label[], warn: Warn): void {
  const gap = (from: number, to = from + 1): number => labels[to]?.position - labels[from]?.position;
  const even = (...gaps: number[]): boolean => Math.max(...gaps) < Math.min(...gaps) * (1 + EVEN);
  const isExplained = gapTestOf(labels);
  for (const [i, { text, line, count, isDownbeat }] of labels.entries()) {
    if (even(gap(i - 2), gap(i - 1, i + 1), gap(i + 1)) && !(isExplained(i - 1, 1) && isExplained(i, 1))) {
      throw new TempoMapError(
        `${quote(text)} lies between two beats; remove it, or export the beats' track alone`,
        line,
      );
    }
    if (even(gap(i - 2), gap(i - 1) / 2, gap(i)) && !isExplained(i - 1, -1)) {
      throw new TempoMapError(`the beat before ${quote(text)} has no label; add one`, line);
    }
    const before = labels[i - 1]?.count;
    if (count && before && !isDownbeat && count !== before + 1) {
      warn(`${quote(text)} does not follow from the count before it; check that no label is missing`, line);
    }
  }
}
