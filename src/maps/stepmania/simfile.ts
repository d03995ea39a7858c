import { checkCount, linesOf, type MapText } from '../file.js';

/** One `#NAME:value;` of a StepMania file. */
export interface Tag {
  /** In capitals. */
  readonly name: string;
  readonly line: number;
  /** Without comments. Its line breaks are kept, so that the line of any part can be counted. */
  readonly value: string;
  /** True if the file ends inside it. */
  readonly cut: boolean;
}

/** The tags that apply to the song, or to one chart of an .ssc. Of two with one name, the later stands. */
export type Tags = Map<string, Tag>;

const OTHER_NAMES: Record<string, string | undefined> = { FREEZES: 'STOPS', NOTES2: 'NOTES' };

/** The place of the next `mark` that is not escaped, or -1. */
function endOf(text: string, from: number, mark = ';'): number {
  for (let i = from; i < text.length; i++) {
    if (text[i] === mark) return i;
    // A backslash escapes. Before ';#' it is rather the second byte of a Shift JIS letter.
    if (text[i] === '\\' && !text.startsWith(';#', i + 1)) i++;
  }
  return -1;
}

function* readTags(file: MapText): Generator<Tag, void> {
  let open: { line: number; parts: string[] } | undefined;
  const close = ({ line, parts }: { line: number; parts: string[] }, cut = false): Tag => {
    const text = parts.join('\n');
    const [name] = /^\s*\w*/.exec(text) as RegExpExecArray;
    open = undefined;
    return { name: name.trim().toUpperCase(), line, value: text.slice(name.length).replace(/^[ \t]*:/, ''), cut };
  };
  for (const [index, whole] of linesOf(file).entries()) {
    const text = whole.includes('//') ? whole.slice(0, whole.indexOf('//')) : whole;
    // StepMania forgives a missing semicolon when the next tag starts a line, and many files rely on that.
    if (open && text.trimStart().startsWith('#')) yield close(open);
    for (let at = 0; ; ) {
      if (!open) {
        const hash = text.indexOf('#', at);
        if (hash < 0) break;
        at = hash + 1;
        open = { line: index + 1, parts: [] };
      }
      const end = endOf(text, at);
      open.parts.push(text.slice(at, end < 0 ? undefined : end));
      if (end < 0) break;
      yield close(open);
      at = end;
    }
  }
  if (open) yield close(open, true);
}

/** The parts of an .sm's `#NOTES`, by the names that an .ssc gives them. */
const NOTES_PARTS = ['STEPSTYPE', 'DESCRIPTION', 'DIFFICULTY', 'METER', 'RADARVALUES', 'NOTES'];

/** The tags of a chart of an .sm, which packs them into one. */
function unpack(tag: Tag): Tags {
  const tags: Tags = new Map();
  let [from, line] = [0, tag.line];
  for (const name of NOTES_PARTS) {
    const end = name === 'NOTES' ? -1 : endOf(tag.value, from, ':');
    const value = tag.value.slice(from, end < 0 ? undefined : end);
    tags.set(name, { name, line, value, cut: tag.cut && end < 0 });
    if (end < 0) break;
    line += value.split('\n').length - 1;
    from = end + 1;
  }
  return tags;
}

/** The words of a tag, without the backslashes that escape. */
export function wordsOf(tags: Tags, name: string): string {
  return (tags.get(name)?.value ?? '').replace(/\\([\\:;#/=])/g, '$1').trim();
}

/** Splits a .sm or .ssc into the song's tags and those of each chart. */
export function readSimfile(file: MapText): { song: Tags; charts: Tags[]; isSsc: boolean } {
  const song: Tags = new Map();
  const charts: Tags[] = [];
  let count = 0;
  let section: Tags | undefined;
  for (const tag of readTags(file)) {
    checkCount(++count, tag.line);
    const name = OTHER_NAMES[tag.name] ?? tag.name;
    if (name === 'NOTEDATA') {
      section = new Map();
      charts.push(section);
    }
    if (name === 'NOTES' && !section) charts.push(unpack(tag));
    else (section ?? song).set(name, tag);
  }
  return { song, charts, isSsc: section !== undefined || (song.has('VERSION') && !charts.length) };
}
