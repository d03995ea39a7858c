import { invalid, quote } from '../../check/invalid.js';
import { MOST_TAPS } from '../limits.js';
import { parseNumber, splitList } from './numbers.js';
import { parseJson } from './text.js';

/** Whether a list holds the gaps between taps, or the times of taps. */
export type TapKind = 'intervals' | 'timestamps';

/** Taps as they were given. */
export interface Taps {
  kind: TapKind;
  /** Milliseconds from the first tap, rising. There are at least two. */
  times: number[];
}

const NO_LIST =
  'it names no intervals or timestamps; write {"intervals": [500, 502]}, or put either word above a list of numbers';
/** The word that heads a list, perhaps with its unit: `Intervals (ms)`, `"timestamp_ms"`, `intervals:`. */
const HEADING = /^[ \t,;"']*(interval|timestamp)s?(?:[ _]?[([]?ms[)\]]?)?(?![a-z])[ "']*[:=]?/im;
/** How many rows may come before a table's heading, and how many characters a row may average. */
const [MOST_TITLE_ROWS, LONGEST_ROW] = [20, 500];

function kindOf(word: string): TapKind | undefined {
  const stem = HEADING.exec(word);
  return stem?.[0].length === word.length ? (`${stem[1].toLowerCase()}s` as TapKind) : undefined;
}

/** Checks a list of numbers, or of numbers as text. */
function toTaps(kind: TapKind, list: readonly unknown[]): Taps {
  const isGaps = kind === 'intervals';
  const count = list.length + (isGaps ? 1 : 0);
  if (count > MOST_TAPS) throw new RangeError(`there are ${count} taps; the limit is ${MOST_TAPS}`);
  const nameOf = (i: number): string => `${kind.slice(0, -1)} ${i + 1}`;
  const values = list.map((value, i) => {
    // No gap is so short, so the point is more likely to mark thousands.
    if (isGaps && typeof value === 'string' && /^[1-9]\d?\.\d{3}$/.test(value)) {
      throw invalid(nameOf(i), `milliseconds with no mark between thousands, such as ${value.replace('.', '')}`, value);
    }
    if (typeof value === 'string') return parseNumber(nameOf(i), value);
    if (!Number.isFinite(value)) throw invalid(nameOf(i), 'a number of milliseconds', value);
    return value as number;
  });
  if (count < 2) throw new RangeError(`a tempo needs at least ${isGaps ? 'one interval' : 'two timestamps'}`);
  const times = [0];
  for (const [i, value] of values.entries()) {
    if (isGaps && value <= 0) throw invalid(nameOf(i), 'more than 0 ms', value);
    if (!isGaps && value <= values[i - 1]) throw invalid(nameOf(i), `later than ${values[i - 1]}, before it`, value);
    if (isGaps || i) times.push(isGaps ? times[i] + value : value - values[0]);
  }
  return { kind, times };
}

/** Reads what follows `--intervals` or `--timestamps`. */
export function parseTapList(kind: TapKind, text: string): Taps {
  return toTaps(kind, splitList(text.trim().replace(/^\[(.*)\]$/s, '$1')));
}

function fromJson(data: unknown): Taps {
  const entries = typeof data === 'object' && data && !Array.isArray(data) ? Object.entries(data) : [];
  const lists = entries.filter(([key, list]) => kindOf(key) && list !== null);
  if (!lists.length) throw new TypeError(NO_LIST);
  if (lists.length > 1) throw new TypeError(`it has both ${quote(lists[0][0])} and ${quote(lists[1][0])}; keep one`);
  const [[key, list]] = lists;
  if (!Array.isArray(list)) throw invalid(key, 'a list of milliseconds', list);
  return toTaps(kindOf(key) as TapKind, list);
}

/** The cells of a spreadsheet's row. A quoted one may hold the delimiter. */
function cellsOf(row: string, delimiter: string): string[] {
  const cell = new RegExp(`${delimiter}("(?:[^"]|"")*"|[^${delimiter}]*)`, 'g');
  return Array.from((delimiter + row).matchAll(cell), ([, text]) => text.trim().replace(/^"(.*)"$/, '$1'));
}

/** Reads the one column of taps in a table of several, if that is what `rows` are. */
function fromTable(rows: string[]): Taps | undefined {
  for (const [top, row] of rows.slice(0, MOST_TITLE_ROWS).entries()) {
    const delimiter = /[\t;]/.exec(row)?.[0] ?? ',';
    const names = cellsOf(row, delimiter);
    // "intervals,500,502" is a row of taps, and no heading of columns.
    if (names.filter((name) => /^\p{L}/u.test(name)).length < 2 || !names.some(kindOf)) continue;
    // Where a table has both, the times are the record, and the gaps were worked out from them.
    const kind = names.some((name) => kindOf(name) === 'timestamps') ? 'timestamps' : 'intervals';
    const column = names.findIndex((name) => kindOf(name) === kind);
    const values = rows.slice(top + 1).map((line, i) => {
      const cells = cellsOf(line, delimiter);
      if (!cells.slice(names.length).some(Boolean)) return cells[column]?.replace(/^(\d+) (?=\d{3}\b)/, '$1');
      throw new TypeError(`line ${top + i + 2} has more cells than its heading; write decimals with a point`);
    });
    return toTaps(kind, values.filter(Boolean));
  }
}

/** Reads a tap file: JSON, or a column or row of numbers under a heading, with any title above that. */
export function parseTapFile(text: string): Taps {
  if (/^\s*[[{]/.test(text)) return fromJson(parseJson(text));
  if (text.length > MOST_TAPS * LONGEST_ROW) throw new RangeError(`it is too long for the limit of ${MOST_TAPS} taps`);
  const table = fromTable(text.split('\n'));
  if (table) return table;
  const heading = HEADING.exec(text);
  if (!heading) throw new TypeError(NO_LIST);
  return parseTapList(kindOf(heading[0]) as TapKind, text.slice(heading.index + heading[0].length));
}
