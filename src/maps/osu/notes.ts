import { quote } from '../../check/invalid.js';
import { countWhile, lastOrFirst } from '../../time/search.js';
import { type ChartNote, checkNoteCount, noteOf } from '../chart-file.js';
import { readNumber, TempoMapError } from '../file.js';
import type { Warn } from '../warnings.js';
import { type Beatmap, fieldsOf } from './beatmap.js';
import { pathLength } from './slider-path.js';
import { clamp, LATEST, type OsuTiming } from './timing.js';

/** By the value of `Mode`. */
const MODES = ['standard', 'taiko', 'catch', 'mania'];
/** Bits of an object's type. */
const [CIRCLE, SLIDER, SPINNER, HOLD] = [1, 2, 8, 128];
/** The bits of a whistle and a clap, either of which makes a taiko note one for the rim. */
const RIM_SOUNDS = 2 | 8;
const FIELD_WIDTH = 512;
const MOST_KEYS = 18;
/** osu! passes over a slider that goes to and fro more often than this. */
const MOST_SLIDES = 9000;
/** The points, in all, of the sliders that state no length. Those are rare, and slow to measure. */
const MOST_MEASURED = 10_000;

export const modeOf = ({ settings }: Beatmap): string => MODES[readNumber(settings.get('mode') ?? '0')] ?? MODES[0];

function setting({ settings }: Beatmap, name: string, usual: number): number {
  const value = readNumber(settings.get(name) ?? '');
  return Number.isNaN(value) ? usual : value;
}

/** The ms that a slider takes for each pixel, at the time of its start. */
function paceAt(at: number, { redLines, speeds }: OsuTiming, pixelsPerBeat: number): number {
  const speed = speeds[countWhile(speeds.length, (i) => speeds[i].position <= at) - 1]?.speed ?? 1;
  return lastOrFirst(redLines, ({ position }) => position <= at).beatLength / (pixelsPerBeat * speed);
}

export function readNotes(beatmap: Beatmap, timing: OsuTiming, warn: Warn) {
  const mode = modeOf(beatmap);
  const keys = clamp(Math.round(setting(beatmap, 'circlesize', 5)), 1, MOST_KEYS);
  const pixelsPerBeat = 100 * clamp(setting(beatmap, 'slidermultiplier', 1.4), 0.4, 3.6);
  let measured = 0;

  /** NaN if the object is malformed. */
  function endOf(fields: string[], at: number, type: number, line: number): number {
    if (type & CIRCLE) return at;
    if (!(type & SLIDER)) {
      const end = type & (SPINNER | HOLD) ? readNumber((fields[5] ?? fields[2]).split(':', 1)[0]) : Number.NaN;
      return end + beatmap.delay;
    }
    const [slides, stated] = [readNumber(fields[6] ?? ''), readNumber(fields[7] ?? '0')];
    if (stated <= 0) measured += (fields[5] ?? '').split('|', MOST_MEASURED + 1).length;
    if (measured > MOST_MEASURED) {
      throw new TempoMapError(
        `sliders of over ${MOST_MEASURED} points in all state no length; save the map in the editor`,
        line,
      );
    }
    const length = stated <= 0 ? pathLength([readNumber(fields[0]), readNumber(fields[1])], fields[5] ?? '') : stated;
    return slides <= MOST_SLIDES ? at + Math.max(1, slides) * length * paceAt(at, timing, pixelsPerBeat) : Number.NaN;
  }

  checkNoteCount(beatmap.hitObjects.length);
  const notes: ChartNote[] = [];
  for (const { text, line } of beatmap.hitObjects) {
    const fields = fieldsOf(text);
    const [x, , time, type, sounds] = [0, 1, 2, 3, 4].map((i) => readNumber(fields[i] ?? ''));
    const at = time + beatmap.delay;
    const end = Number.isFinite(x + time + type + sounds) ? endOf(fields, at, type, line) : Number.NaN;
    if (!(Math.abs(at) < LATEST && Math.abs(end) < LATEST))
      warn(`passed over the object ${quote(text)}, as osu! does`, line);
    else if (mode === 'mania') notes.push(noteOf(at, clamp(Math.floor((x * keys) / FIELD_WIDTH), 0, keys - 1), end));
    else notes.push(noteOf(at, mode === 'taiko' && type & CIRCLE && sounds & RIM_SOUNDS ? 1 : 0, end));
  }
  return { notes, lanes: mode === 'mania' ? keys : mode === 'taiko' ? 2 : 1 };
}
