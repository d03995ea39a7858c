import type { Entry } from './entries.js';

/** StepMania takes a tempo above this for one at which no time passes. */
const INSTANT = 9_999_999;

const passesNoTime = (tempo: number): boolean => tempo < 0 || tempo > INSTANT;

/** The timing of an .sm as an .ssc would write it. */
interface Forward {
  tempos: Entry[];
  stops: Entry[];
  warps: Entry[];
  /** The start of a warp that never ends, and so ends the chart. */
  endless?: Entry;
}

/**
 * An .sm has no warps. A negative tempo or stop sends its time backwards, and every beat is skipped until the time has
 * been made up. The first of `tempos` is at beat 0, and nothing is before that.
 */
export function withoutNegatives(tempos: readonly Entry[], stops: readonly Entry[]): Forward {
  const forward: Forward = { tempos: [], stops: [], warps: [] };
  const isTempo = new Set(tempos);
  /** Where the warp that is under way began, and the seconds that are still to be made up. */
  let start: Entry | undefined;
  let owed = 0;
  let [tempo, beat] = [0, 0];

  function land(on: number): void {
    if (start) forward.warps.push({ ...start, value: on - start.beat });
    start = undefined;
    owed = 0;
  }

  function runTo(next: number): void {
    const seconds = tempo > INSTANT ? 0 : ((next - beat) * 60) / tempo;
    if (start && !passesNoTime(tempo) && seconds > owed) land(beat + (owed * tempo) / 60);
    else if (start) owed -= seconds;
    beat = next;
  }

  // On one beat, the tempo comes before the stop.
  for (const entry of [...tempos, ...stops].sort((a, b) => a.beat - b.beat)) {
    runTo(entry.beat);
    if (isTempo.has(entry)) {
      tempo = entry.value;
      if (!passesNoTime(tempo)) forward.tempos.push(entry);
    } else if (entry.value > owed) {
      forward.stops.push({ ...entry, value: entry.value - owed });
      land(beat);
    } else {
      start ??= entry;
      owed -= entry.value;
    }
    if (passesNoTime(tempo)) start ??= entry;
  }
  runTo(Infinity);
  return { ...forward, endless: start };
}
