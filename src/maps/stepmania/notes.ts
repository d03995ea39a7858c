import { countWhile, EPSILON } from '../../time/search.js';
import { type ChartNote, checkNoteCount, noteOf } from '../chart-file.js';
import { checkCount } from '../file.js';
import { JUST_BEFORE, positionsOf } from '../timing.js';
import type { Warn } from '../warnings.js';
import { entriesOf, onRow, onRows } from './entries.js';
import type { Tag } from './simfile.js';
import type { SimfileTiming } from './timing.js';

/** A measure of notes has four beats, whatever the signature. */
const BEATS_PER_MEASURE = 4;
/** More than any of StepMania's games has. */
const MOST_LANES = 32;

interface Arrow {
  readonly beat: number;
  readonly lane: number;
  /** Undefined for a hold whose end has not come. */
  end: number | undefined;
}

/** Adds one player's taps and lifts (1, L) and holds and rolls (2 or 4, until 3) to `arrows`. Gives the number of lanes. */
function readArrows(text: string, arrows: Arrow[]): number {
  const held: (Arrow | undefined)[] = [];
  let lanes = 0;
  const measures = text.split(',', 1e6);
  checkCount(measures.length);
  for (const [measure, lines] of measures.filter(Boolean).entries()) {
    // A note may be followed by the number of its sound, or by an attack.
    const rows = lines
      .replace(/\[\d*\]|\{[^{}\n]*\}/g, '')
      .split('\n')
      .map((row) => row.trim())
      .filter(Boolean);
    for (const [index, row] of rows.entries()) {
      const beat = onRow(BEATS_PER_MEASURE * (measure + index / rows.length));
      lanes ||= Math.min(MOST_LANES, row.length);
      for (let lane = 0; lane < Math.min(lanes, row.length); lane++) {
        const head = row[lane] === '3' && held[lane];
        if (head) head.end ??= beat;
        if (!'1L24'.includes(row[lane])) continue;
        const arrow = { beat, lane, end: '1L'.includes(row[lane]) ? beat : undefined };
        if (arrow.end === undefined) held[lane] = arrow;
        checkNoteCount(arrows.push(arrow));
      }
    }
  }
  return lanes;
}

/** Gives whether a beat lies within any of some stretches, each a start and a length, end excluded. */
function within(stretches: [beat: number, length: number][]): (beat: number) => boolean {
  stretches.sort(([a], [b]) => a - b);
  let reach = -Infinity;
  const ends = stretches.map(([beat, length]) => {
    reach = Math.max(reach, beat + length);
    return reach;
  });
  return (beat) => beat < ends[countWhile(ends.length, (i) => stretches[i][0] <= beat) - 1] - EPSILON;
}

/** The notes that StepMania judges: none in a stretch of `#FAKES`, and none in a warp but where it pauses. */
export function readNotes(tag: Tag | undefined, fakes: Tag | undefined, timing: SimfileTiming, warn: Warn) {
  if (!tag) warn('the chart has no notes, or lacks one of the six parts of #NOTES');
  if (tag?.cut) warn("the file ends inside #NOTES; it is cut short, or lacks a ';'", tag.line);
  const arrows: Arrow[] = [];
  // A chart for two players on one pad has a part for each.
  const lanes = Math.max(...(tag?.value ?? '').split('&', 2).map((part) => readArrows(part, arrows)));
  const isFake = within(onRows(entriesOf(fakes, 'beat=length', warn)).map(({ beat, value }) => [beat, onRow(value)]));
  const isWarped = within(timing.changes.flatMap(({ beat, skip }) => (skip ? [[beat, skip]] : [])));
  const pauses = new Set(timing.changes.flatMap(({ beat, stop }) => (stop ? onRow(beat + JUST_BEFORE) : [])));
  const positionOf = positionsOf(timing);
  const notes: ChartNote[] = [];
  for (const { beat, lane, end } of arrows) {
    if (end === undefined) warn(`passed over a hold at beat ${beat} that never ends, as StepMania does`, tag?.line);
    else if (beat < timing.end && !isFake(beat) && (!isWarped(beat) || pauses.has(beat))) {
      notes.push(noteOf(positionOf(beat), lane, positionOf(end)));
    }
  }
  return { notes, lanes };
}
