import type { Likeness } from './likeness.js';

/** The bars or beats from `from` up to `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** Sections are alike if their bars find, on average, a bar in the other that is this like them. */
const SAME_KIND = 0.85;
/** Each is compared by at most this many bars, with at most this many sections before it, so that time stays linear. */
const MOST_BARS = 8;
const MOST_BACK = 40;

/** The bars in the middle of a section, which leaves out a fill or a wrong boundary at either end of a long one. */
function middleOf({ from, to }: Span): number[] {
  const length = Math.min(MOST_BARS, to - from);
  return Array.from({ length }, (_, i) => Math.floor((from + to - length) / 2) + i);
}

function likenessOf(a: Span, b: Span, likeness: Likeness): number {
  const table = middleOf(a).map((first) => middleOf(b).map((second) => likeness.between(first, second)));
  const bests = [...table, ...table[0].map((_, i) => table.map((row) => row[i]))].map((row) => Math.max(...row));
  return bests.reduce((sum, best) => sum + best) / bests.length;
}

/** For each section, the number of its kind: that of the earlier section that is most like it, or else a new one. */
export function* findKinds(spans: readonly Span[], likeness: Likeness): Generator<void, number[]> {
  const kinds: number[] = [];
  let kindCount = 0;
  for (const [i, span] of spans.entries()) {
    let [kind, most] = [kindCount, SAME_KIND];
    for (let earlier = Math.max(0, i - MOST_BACK); earlier < i; earlier++) {
      const alike = likenessOf(spans[earlier], span, likeness);
      if (alike > most) [kind, most] = [kinds[earlier], alike];
      yield;
    }
    if (kind === kindCount) kindCount++;
    kinds.push(kind);
  }
  return kinds;
}

/** A to Z, then AA, AB and so on. */
export function labelOf(kind: number): string {
  return (kind < 26 ? '' : labelOf(Math.floor(kind / 26) - 1)) + String.fromCharCode(65 + (kind % 26));
}
