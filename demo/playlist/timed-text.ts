/** Words that are shown from `at` until `end`, in ms. */
export interface TimedLine {
  readonly at: number;
  readonly end: number;
  readonly text: string;
}

/** The lines of a file, in order, and anything that the user should know about how it was read. */
export interface TimedText {
  readonly lines: TimedLine[];
  readonly warning?: string;
}

/** SubRip's `01:02:03,456`, and WebVTT's `02:03.456`. */
const CUE_TIME = /^(?:(\d+):)?(\d+):(\d\d?)(?:[.,](\d+))?$/;
/** LRC's `[02:03.45]`. Some writers put a colon or a comma before the hundredths. */
const LRC_TIME = /\[\s*(\d+):(\d\d?)(?:[.,:](\d+))?\s*\]/g;
/** Styles, voices, the times of single words, and the `{\an8}` that places a subtitle. */
const MARKUP = /<\/?[a-z\d][^<>]*>|\{\\[^}]*\}/gi;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0', lrm: '', rlm: '' };

const msOf = (hours: string, minutes: string, seconds: string, fraction = '0'): number =>
  Math.round(((Number(hours) * 60 + Number(minutes)) * 60 + Number(`${seconds}.${fraction}`)) * 1000);

const plain = (text: string): string =>
  text
    .replace(MARKUP, '')
    .replace(/&(\w+);/g, (whole, name) => (Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole))
    .replace(/ +/g, ' ')
    .trim();

function textOf(bytes: Uint8Array): { text: string; warning?: string } {
  const [first, second] = bytes;
  // Without its mark, UTF-16 shows by the zero in the first character, which these formats keep to ASCII.
  if ((first === 0xff && second === 0xfe) || second === 0) return { text: new TextDecoder('utf-16le').decode(bytes) };
  if ((first === 0xfe && second === 0xff) || first === 0) return { text: new TextDecoder('utf-16be').decode(bytes) };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    const warning = 'it is not UTF-8, and was read as Western European; if letters look wrong, save it as UTF-8';
    return { text: new TextDecoder('windows-1252').decode(bytes), warning };
  }
}

/** SubRip and WebVTT: a row with two times, then the words, up to an empty row. */
function readCues(rows: string[]): TimedLine[] {
  const isTiming = (row = ''): boolean => /^\d.*-->/.test(row);
  return rows.flatMap((row, i) => {
    if (!isTiming(row)) return [];
    const [at, end] = row.split('-->').map((side) => {
      const [time] = side.trim().split(/\s/);
      const [, hours = '0', minutes, seconds, fraction] = CUE_TIME.exec(time) ?? [];
      if (!minutes) throw new Error(`line ${i + 1} has the time '${time}'; write it as 00:01:02.500`);
      return msOf(hours, minutes, seconds, fraction);
    });
    if (end < at) throw new Error(`line ${i + 1} ends before it starts; swap its times`);
    const words: string[] = [];
    // If the empty row is missing, the next cue shows by its number or its times.
    const startsCue = (j: number): boolean => isTiming(rows[j]) || (/^\d+$/.test(rows[j]) && isTiming(rows[j + 1]));
    for (let j = i + 1; rows[j] && !startsCue(j); j++) words.push(plain(rows[j]));
    return { at, end, text: words.join('\n') };
  });
}

/** LRC: each row has one time or more, and lasts until the next. A positive `[offset:]` makes all of them earlier. */
function readLyrics(rows: string[]): TimedLine[] {
  const offset = Number(/^\[offset:\s*([+-]?\d+)\s*\]/im.exec(rows.join('\n'))?.[1] ?? 0);
  const starts = rows.flatMap((row, i) => {
    if (!/^\[\s*\d/.test(row)) return [];
    const times = [...row.matchAll(LRC_TIME)];
    if (times[0]?.index !== 0)
      throw new Error(`line ${i + 1} starts with '${row.slice(0, 12)}'; write its time as [01:02.50]`);
    const text = plain(row.replace(LRC_TIME, ''));
    return times.map(([, minutes, seconds, fraction]) => ({
      at: Math.max(0, msOf('0', minutes, seconds, fraction) - offset),
      text,
    }));
  });
  // Rows that share a time, as a translation does, are shown together.
  const times = [...new Set(starts.map(({ at }) => at))].sort((a, b) => a - b);
  const ends = new Map(times.map((at, i) => [at, times[i + 1] ?? Infinity]));
  return starts.map((line) => ({ ...line, end: ends.get(line.at) as number }));
}

/** Reads LRC, SubRip or WebVTT, which it tells apart by their contents. What it throws is worded to follow the file's name. */
export function readTimedText(bytes: Uint8Array): TimedText {
  const { text, warning } = textOf(bytes);
  const rows = text.split(/\r*\n|\r/).map((row) =>
    row
      .replaceAll('\t', ' ')
      .replace(/\p{Cc}/gu, '')
      .trim(),
  );
  const cues = readCues(rows);
  const lines = (cues.length ? cues : readLyrics(rows)).filter((line) => line.text).sort((a, b) => a.at - b.at);
  if (!lines.length) throw new Error('it has no timed lines; use LRC, SubRip or WebVTT');
  return { lines, warning };
}
